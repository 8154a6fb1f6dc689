#pragma once

#include <attensim/scenario/requirements.hpp>
#include <attensim/system/tally.hpp>

namespace attensim {

struct Finding {
  Nanoseconds time;
  std::string text;  ///< says when and why
};

/// Each kind of fault of each part, once, in order of time. The run passed if there are no failures.
struct Verdict {
  std::vector<Finding> failures;
  std::vector<Finding> warnings;  ///< what a bare PASS would hide
};

/// Adds to the verdict what was found in one loop, CPU or bus, and knows what is required of it.
class Findings {
 public:
  /// `section` is loops, cpus or buses, and `kind` its singular.
  Findings(Verdict& verdict, const Requirements& requirements, std::string section, std::string_view kind,
           const std::string& name);

  [[nodiscard]] std::optional<double> limit(const std::string& key) const;
  /// None is allowed unless a requirement says so.
  [[nodiscard]] bool exceeds(const std::string& key, std::int64_t count) const;

  void fail(Nanoseconds time, const std::string& what) { report(true, time, what); }
  void warn(Nanoseconds time, const std::string& what) { report(false, time, what); }
  void report(bool fails, Nanoseconds time, const std::string& what);
  /// Reports nothing for an empty tally.
  void report(bool fails, const Tally& tally, const std::string& what);
  void count(const std::string& key, const Tally& tally, const std::string& what);
  void at_most(const std::string& key, double value, Nanoseconds time);

 private:
  Verdict& verdict_;
  const Requirements& requirements_;
  std::string section_;
  std::string name_;
  std::string title_;
};

}  // namespace attensim
