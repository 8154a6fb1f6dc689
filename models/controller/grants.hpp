#pragma once

#include <attensim/controller/loop_config.hpp>
#include <attensim/core/random.hpp>

#include <optional>

namespace attensim {

struct Grant {
  int interval = 0;            ///< its index
  Nanoseconds budget = never;  ///< of execution time
};

/// Hands AAC its intervals.
class Granter {
 public:
  Granter(const LoopConfig& loop, RandomStream random);

  [[nodiscard]] bool follows_load() const { return budget_.has_value(); }
  /// `load` is the share of the CPU that others use.
  Grant next(double load);

 private:
  const LoopConfig& loop_;
  std::optional<Nanoseconds> budget_;
  RandomStream random_;
  std::size_t listed_used_ = 0;
};

int index_of_interval(const LawConfig& law, Nanoseconds interval);

}  // namespace attensim
