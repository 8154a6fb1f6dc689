#pragma once

#include <attensim/io/json.hpp>
#include <attensim/scenario/field.hpp>

#include <map>

namespace attensim {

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

  [[nodiscard]] const Json& json() const { return json_; }

 private:
  Json json_ = Json::object();
};

}  // namespace attensim
