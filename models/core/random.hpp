#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace attensim {

/// One source's random numbers, which depend only on the seed and the source's name. The generator is SplitMix64, and
/// the distributions are spelled out because the standard library's differ between implementations.
class RandomStream {
 public:
  RandomStream(std::uint64_t seed, std::string_view name);

  std::uint64_t bits() {
    std::uint64_t mixed = state_ += 0x9e3779b97f4a7c15U;
    mixed = (mixed ^ (mixed >> 30U)) * 0xbf58476d1ce4e5b9U;
    mixed = (mixed ^ (mixed >> 27U)) * 0x94d049bb133111ebU;
    return mixed ^ (mixed >> 31U);
  }

  /// Uniform on [0, 1).
  double uniform() { return static_cast<double>(bits() >> 11U) * 0x1p-53; }

  /// Uniform on low..high, both included.
  std::int64_t between(std::int64_t low, std::int64_t high);

  /// Zero mean, unit variance.
  double normal();

 private:
  std::uint64_t state_;
  std::optional<double> spare_normal_;
};

}  // namespace attensim
