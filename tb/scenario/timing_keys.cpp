#include <attensim/scenario/declarations.hpp>

#include <fmt/format.h>

namespace attensim {

void declare_timing(Keys& keys, Timing& timing) {
  keys.add("period", as::positive_time(timing.period), "The time between releases").needed("10 ms");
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
}

}  // namespace attensim
