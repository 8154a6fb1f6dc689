#include <attensim/system/findings.hpp>

#include <fmt/format.h>

namespace attensim {

Findings::Findings(Verdict& verdict, const Requirements& requirements, std::string section, std::string_view kind,
                   const std::string& name)
    : verdict_(verdict),
      requirements_(requirements),
      section_(std::move(section)),
      name_(name),
      title_(fmt::format("{} {}", kind, name)) {}

std::optional<double> Findings::limit(const std::string& key) const {
  return requirements_.limit(section_, name_, key);
}

bool Findings::exceeds(const std::string& key, std::int64_t count) const {
  return static_cast<double>(count) > limit(key).value_or(0);
}

void Findings::report(bool fails, Nanoseconds time, const std::string& what) {
  (fails ? verdict_.failures : verdict_.warnings)
      .push_back({time, fmt::format("at {}: {}: {}", format_time(time), title_, what)});
}

void Findings::report(bool fails, const Tally& tally, const std::string& what) {
  if (tally.count > 0)
    report(fails, tally.first, tally.count > 1 ? fmt::format("{} (the first of {})", what, tally.count) : what);
}

void Findings::count(const std::string& key, const Tally& tally, const std::string& what) {
  report(exceeds(key, tally.count), tally, what);
}

void Findings::at_most(const std::string& key, double value, Nanoseconds time) {
  if (const auto most = limit(key); most && !(value <= *most))
    fail(time, fmt::format("{} is {:.6g}, and the requirement is at most {}", key, value, *most));
}

}  // namespace attensim
