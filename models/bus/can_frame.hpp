#pragma once

#include <cstdint>
#include <span>
#include <vector>

// Data frames of ISO 11898-1, to the bit. Every length includes the 3-bit intermission.
namespace attensim::can {

inline constexpr std::uint32_t largest_standard_id = 0x7FF;
inline constexpr std::uint32_t largest_extended_id = 0x1FFF'FFFF;

/// CRC delimiter, acknowledgement and its delimiter, end of frame, intermission.
inline constexpr int trailer_bits = 13;
inline constexpr int error_flag_bits = 6;
/// Flag, delimiter, intermission.
inline constexpr int error_frame_bits = error_flag_bits + 8 + 3;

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

/// A CAN FD frame's bits, by the rate at which they are sent if it switches. The switch bit is counted as nominal and
/// the CRC delimiter as data, which is exact when both phases sample at the same share of a bit.
struct FdBits {
  int nominal;
  int data;
};

/// The smallest valid CAN FD length that holds this many bytes, up to 64.
int fd_padded(int bytes);
/// The data is padded with zeros to a valid length.
FdBits fd_bits(Identifier id, std::span<const std::uint8_t> data, bool bit_rate_switch);
FdBits worst_fd_bits(bool extended, int bytes);

}  // namespace attensim::can
