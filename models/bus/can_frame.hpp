#pragma once

#include <cstdint>
#include <span>
#include <vector>

// Data frames of ISO 11898-1, to the bit. Every length includes the 3-bit intermission.
namespace attensim::can {

inline constexpr std::uint32_t largest_standard_id = 0x7FF;
inline constexpr std::uint32_t largest_extended_id = 0x1FFF'FFFF;

struct Identifier {
  std::uint32_t value;
  bool extended;

  /// From Message::address().
  static Identifier from_address(std::uint64_t address);
  /// The arbitration field as a number: the smallest wins.
  [[nodiscard]] std::uint64_t rank() const;
};

int classic_bits(Identifier id, std::span<const std::uint8_t> data);
int worst_classic_bits(bool extended, int bytes);
/// The line's level in each bit, with the acknowledgement given. True is recessive.
std::vector<bool> classic_wire(Identifier id, std::span<const std::uint8_t> data);

}  // namespace attensim::can
