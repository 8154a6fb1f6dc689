#include <attensim/scenario/declarations.hpp>

#include <fmt/format.h>

namespace attensim {

Value as_interval(Nanoseconds& interval) {
  Value value = as::time(interval);
  value.read = [&](const Field& field) { interval = read_interval(field); };
  return value;
}

Value as_delay(Nanoseconds& delay) {
  Value value = as::time(delay);
  value.read = [&](const Field& field) { delay = field.time() > 0 ? read_interval(field) : 0; };
  return value;
}

void declare_timing(Keys& keys, Timing& timing, bool may_have_period) {
  Key& period = keys.add("period", as::positive_time(timing.period), "The time between releases").needed("10 ms");
  if (may_have_period) period.needed_if([&] { return timing.period == 0; }, "10 ms");
  keys.add("deadline", as::positive_time(timing.deadline), "From the release without its jitter")
      .by_default("the period", [&] { timing.deadline = timing.period; })
      .written_as([&] { return Json(format_time(timing.relative_deadline())); });
  keys.add("offset", as::time(timing.offset), "The first release, after 'start'");
  keys.add("start", {[&](const Field& start) { timing.offset += start.time(); }, {}, json_schema::time},
           "When releases begin")
      .by_default("0 s");
  keys.add("jitter", as::time(timing.jitter), "Each release is up to this much later");
  keys.add("stop", as::time(timing.stop), "When releases end")
      .by_default("never")
      .then([&](const Field& stop) {
        if (timing.stop <= timing.offset)
          stop.fail(fmt::format("must be after the first release, at {}", format_time(timing.offset)));
      })
      .written_if(timing.stop != never);
  keys.add("probability", as::share(timing.probability), "Of each release").written_if(timing.probability < 1);
}

}  // namespace attensim
