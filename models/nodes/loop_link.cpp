#include <attensim/nodes/loop_link.hpp>

namespace attensim {

LoopLink::LoopLink(LoopFormat given, const LinkRules& rules, Precision arithmetic)
    : format(std::move(given)),
      link_{
          add_.count("outputs", format.outputs),
          add_.count("inputs", format.inputs),
          add_.count("intervals", std::ssize(rules.intervals)),
          add_.count("real_bytes", format.real_bytes),
          add_.count("interval_bytes", format.interval_bytes),
          add_.count("room", format.room),
          add_.count("sample_frames", std::ssize(format.sample_frames())),
          add_.count("command_frames", std::ssize(format.command_frames())),
          add_.count("last_sample_bytes", format.sample_frames().back().bytes),
          add_.count("last_command_bytes", format.command_frames().back().bytes),
          add_.count("confirms", rules.confirms ? 1 : 0),
          add_.count("is_spread", format.is_spread ? 1 : 0),
          add_.count("first_echo", format.has_echo ? format.number_of(format.echo_frames().front()) : 0),
          add_.time("skew_ns", rules.skew),
          add_.time("delay_ns", rules.delay),
          add_.time("watchdog_ns", rules.watchdog),
          add_.time("first_sample_ns", rules.first_sample),
          add_.time("sample_age_ns", std::max<Nanoseconds>(rules.sensor_time - stamp_leeway, 0)),
          add_.time("command_age_ns", std::max<Nanoseconds>(rules.sensor_time + rules.actuator_time - stamp_leeway, 0)),
          add_.times("intervals_ns", rules.intervals),
          add_.table("saturation", input_limits(rules.saturation, format.inputs, arithmetic)),
          add_.table("outputs_at_rest", rules.outputs_at_rest),
          add_.table("input_at_rest", rules.input_at_rest)} {}

}  // namespace attensim
