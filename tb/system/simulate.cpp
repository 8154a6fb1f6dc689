#include <attensim/io/errors.hpp>
#include <attensim/system/simulate.hpp>

#include <chrono>

namespace attensim {

void configure_kernel() {
  using sc_core::sc_report_handler;
  sc_core::sc_set_time_resolution(1, sc_core::SC_NS);
  sc_report_handler::set_actions(sc_core::SC_INFO, sc_core::SC_DO_NOTHING);
  sc_report_handler::set_actions(sc_core::SC_WARNING, sc_core::SC_THROW);
  sc_report_handler::set_actions(sc_core::SC_ERROR, sc_core::SC_THROW);
}

bool simulate(Bench& bench, const std::function<bool(Nanoseconds)>& keep_going) {
  using Clock = std::chrono::steady_clock;
  using namespace std::chrono_literals;
  const Nanoseconds duration = bench.scenario.duration;
  const auto diverged = [](Bench::LoopPart& part) { return part.loop.plant().diverged_at() != never; };

  // Slices only give the caller a turn: where they end has no effect on the run.
  Nanoseconds slice = microsecond;
  bool finished = true;
  while (now() < duration && finished) {
    const Nanoseconds target = std::min(duration, now() + slice);
    const auto slice_start = Clock::now();
    try {
      sc_core::sc_start(to_sc_time(target - now()));
    } catch (const sc_core::sc_report& report) {
      const bool wraps_exception =
          std::string_view(report.get_msg_type()) == sc_core::SC_ID_SIMULATION_UNCAUGHT_EXCEPTION_;
      throw RunError(wraps_exception ? report.get_msg() : report.what());
    }
    if (sc_core::sc_get_status() == sc_core::SC_STOPPED) break;
    if (bench.is_overwhelmed() || (now() < target && std::ranges::any_of(bench.loops, diverged))) break;
    slice = Clock::now() - slice_start < 20ms ? std::min(2 * slice, duration) : slice / 2 + 1;
    finished = now() == duration || !keep_going || keep_going(now());
  }
  bench.conclude();
  return finished;
}

}  // namespace attensim
