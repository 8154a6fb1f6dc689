#include <attensim/core/random.hpp>

#include <cmath>
#include <limits>
#include <utility>

namespace attensim {

RandomStream::RandomStream(std::uint64_t seed, std::string_view name) : state_(seed) {
  state_ = bits();
  for (const char letter : name) {
    state_ ^= static_cast<unsigned char>(letter);
    state_ = bits();
  }
}

std::int64_t RandomStream::between(std::int64_t low, std::int64_t high) {
  if (low == high) return low;
  const auto count = static_cast<std::uint64_t>(high - low) + 1;
  const std::uint64_t unbiased = std::numeric_limits<std::uint64_t>::max() / count * count;
  std::uint64_t draw = bits();
  while (draw >= unbiased) draw = bits();
  return low + static_cast<std::int64_t>(draw % count);
}

double RandomStream::normal() {
  if (spare_normal_) return *std::exchange(spare_normal_, std::nullopt);
  for (;;) {  // Marsaglia's polar method
    const double first = 2 * uniform() - 1;
    const double other = 2 * uniform() - 1;
    const double square = first * first + other * other;
    if (square >= 1 || square == 0) continue;
    const double scale = std::sqrt(-2 * std::log(square) / square);
    spare_normal_ = other * scale;
    return first * scale;
  }
}

}  // namespace attensim
