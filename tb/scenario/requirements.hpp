#pragma once

#include <attensim/controller/loop_config.hpp>
#include <attensim/io/json.hpp>
#include <attensim/scenario/field.hpp>
#include <attensim/synthesis/design.hpp>

#include <map>

namespace attensim {

inline constexpr std::array step_requirements{"overshoot", "rise_time", "settling_time", "steady_error"};

/// Limits on a run's totals, by the name of the total. One that stands under a loop, CPU or bus overrides the general
/// one.
class Requirements {
 public:
  Requirements() = default;
  /// `root` is the whole scenario, whose names the requirements must use.
  explicit Requirements(const Field& root);

  static Json schema();

  /// `section` is loops, cpus or buses.
  [[nodiscard]] std::optional<double> limit(const std::string& section, const std::string& name,
                                            const std::string& key) const;

  /// Fills in the limits and the bounds that apply to this loop.
  void set_goals(const LoopConfig& loop, Manoeuvre& manoeuvre) const;

  [[nodiscard]] const Json& json() const { return json_; }

 private:
  /// Null if there is none.
  [[nodiscard]] const Json* find(const std::string& section, const std::string& name, const std::string& key) const;

  Json json_ = Json::object();
};

}  // namespace attensim
