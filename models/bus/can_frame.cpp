#include <attensim/bus/bus_config.hpp>
#include <attensim/bus/can_frame.hpp>

#include <algorithm>
#include <array>

namespace attensim::can {
namespace {

/// The last level on the line and how long it has lasted. After five equal bits comes a stuff bit of the other level.
struct Run {
  unsigned level = 1;
  unsigned length = 0;

  /// Returns whether a stuff bit follows.
  constexpr bool extend(unsigned bit) {
    length = bit == level ? length + 1 : 1;
    level = bit;
    if (length < 5) return false;
    *this = {bit ^ 1U, 1};
    return true;
  }
  [[nodiscard]] constexpr unsigned index() const { return 2 * length + level; }
};

/// Counts bits, stuff bits included, a field of up to 8 at a time.
class BitCounter {
 public:
  void put(unsigned field, unsigned width) {
    const unsigned entry = table[run_][(1U << width) | field];
    run_ = entry & 0xFU;
    count_ += static_cast<int>(width + (entry >> 4U));
  }
  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] unsigned level() const { return run_ & 1U; }

 private:
  /// By run and by field, with a leading 1 to mark its width: the stuff bits it needs, and the run after it.
  static constexpr auto table = [] {
    std::array<std::array<std::uint8_t, 512>, 10> entries{};
    for (unsigned start = 0; start < entries.size(); ++start) {
      for (unsigned width = 1; width <= 8; ++width) {
        for (unsigned field = 0; field < 1U << width; ++field) {
          Run run{start & 1U, start >> 1U};
          unsigned stuffed = 0;
          for (unsigned bit = width; bit-- > 0;) stuffed += run.extend((field >> bit) & 1U) ? 1 : 0;
          entries[start][(1U << width) | field] = static_cast<std::uint8_t>(stuffed << 4U | run.index());
        }
      }
    }
    return entries;
  }();

  unsigned run_ = Run{}.index();
  int count_ = 0;
};

class Crc15 {
 public:
  void put(unsigned field, unsigned width) {
    value_ = ((value_ << width) & 0x7FFFU) ^ table[(value_ >> (15 - width)) ^ field];
  }
  [[nodiscard]] unsigned value() const { return value_; }

 private:
  static constexpr auto table = [] {
    constexpr unsigned polynomial = 0x4599;
    std::array<std::uint16_t, 256> entries{};
    for (unsigned byte = 0; byte < entries.size(); ++byte) {
      unsigned remainder = byte << 7U;
      for (int bit = 0; bit < 8; ++bit) remainder = (remainder << 1U) ^ ((remainder & 0x4000U) != 0 ? polynomial : 0);
      entries[byte] = static_cast<std::uint16_t>(remainder & 0x7FFFU);
    }
    return entries;
  }();

  unsigned value_ = 0;
};

/// From the start bit to the remote-request bit.
template <class Put>
void put_arbitration(Identifier id, Put put) {
  const unsigned base = id.extended ? id.value >> 18U : id.value;
  put(base >> 8U, 4);
  put(base & 0xFFU, 8);
  if (id.extended) {
    put(0b1100U | ((id.value >> 16U) & 0b11U), 4);  // SRR, IDE
    put((id.value >> 8U) & 0xFFU, 8);
    put(id.value & 0xFFU, 8);
  }
  put(0, 1);
}

/// From the start bit to the end of the CRC: the part that is stuffed.
template <class Put>
void put_classic(Identifier id, std::span<const std::uint8_t> data, Put put) {
  Crc15 crc;
  const auto put_checked = [&](unsigned field, unsigned width) {
    crc.put(field, width);
    put(field, width);
  };
  put_arbitration(id, put_checked);
  put_checked(static_cast<unsigned>(data.size()), 6);  // two dominant bits, then the length
  for (const std::uint8_t byte : data) put_checked(byte, 8);
  put(crc.value() >> 8U, 7);
  put(crc.value() & 0xFFU, 8);
}

constexpr std::array fd_lengths{0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 16, 20, 24, 32, 48, 64};

/// Stuff count, CRC, the fixed stuff bits among them, and the delimiter. Their number does not depend on their values.
int fd_crc_bits(int bytes) { return bytes <= 16 ? 4 + 17 + 6 + 1 : 4 + 21 + 7 + 1; }

}  // namespace

Identifier Identifier::from_address(std::uint64_t address) {
  const auto value = static_cast<std::uint32_t>(address & largest_extended_id);
  return {value, (address & Message::extended_flag) != 0 || value > largest_standard_id};
}

std::uint64_t Identifier::rank() const {
  const std::uint64_t bits = value;
  return extended ? (bits >> 18U) << 19U | 1U << 18U | (bits & 0x3FFFFU) : bits << 19U;
}

int classic_bits(Identifier id, std::span<const std::uint8_t> data) {
  BitCounter counter;
  put_classic(id, data, [&](unsigned field, unsigned width) { counter.put(field, width); });
  return counter.count() + trailer_bits;
}

int worst_classic_bits(bool extended, int bytes) { return (extended ? 80 : 55) + 10 * bytes; }

std::vector<bool> classic_wire(Identifier id, std::span<const std::uint8_t> data) {
  std::vector<bool> line;
  Run run;
  put_classic(id, data, [&](unsigned field, unsigned width) {
    while (width-- > 0) {
      const unsigned bit = (field >> width) & 1U;
      line.push_back(bit != 0);
      if (run.extend(bit)) line.push_back(bit == 0);
    }
  });
  const std::size_t acknowledgement = line.size() + 1;
  line.resize(line.size() + trailer_bits, true);
  line[acknowledgement] = false;
  return line;
}

int fd_padded(int bytes) { return *std::ranges::lower_bound(fd_lengths, std::min(bytes, fd_lengths.back())); }

FdBits fd_bits(Identifier id, std::span<const std::uint8_t> data, bool bit_rate_switch) {
  BitCounter counter;
  put_arbitration(id, [&](unsigned field, unsigned width) { counter.put(field, width); });
  counter.put(bit_rate_switch ? 0b101 : 0b100, id.extended ? 3 : 4);  // (IDE,) FDF, reserved, BRS
  const int header = counter.count();

  const int bytes = fd_padded(static_cast<int>(data.size()));
  auto last_field = static_cast<unsigned>(std::ranges::find(fd_lengths, bytes) - fd_lengths.begin());
  counter.put(last_field, 5);  // error state, length code
  for (int i = 0; i < bytes; ++i) counter.put(last_field = i < std::ssize(data) ? data[i] : 0, 8);
  // The fixed stuff bit that opens the CRC field stands in for a dynamic one due just there.
  const int doubled = counter.level() != (last_field & 1U) ? 1 : 0;
  return {header + trailer_bits - 1, counter.count() - header - doubled + fd_crc_bits(bytes)};
}

FdBits worst_fd_bits(bool extended, int bytes) {
  const int header = extended ? 36 : 17;
  const int body = 5 + 8 * fd_padded(bytes);
  const int header_stuffing = (header - 4) / 4;  // none can follow FDF, reserved or BRS
  const int stuffing = (header + body - 1) / 4;
  return {header + header_stuffing + trailer_bits - 1,
          body + stuffing - header_stuffing + fd_crc_bits(fd_padded(bytes))};
}

}  // namespace attensim::can
