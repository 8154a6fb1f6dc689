#pragma once

#include <attensim/kernel/releases.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace attensim {

/// A stream of frames with one identifier.
struct Message {
  std::string name;
  std::uint32_t id = 0;   ///< on CAN, and on a shared bus with fixed priorities, smaller is more urgent
  bool extended = false;  ///< a 29-bit identifier
  int bytes = 0;
  bool fd = false;              ///< a CAN FD frame
  bool bit_rate_switch = true;  ///< whose data phase runs at the data bit rate
  Timing timing{};
  bool soft_deadline = false;                       ///< a miss is counted, but is no failure
  std::optional<std::vector<std::uint8_t>> data{};  ///< random where absent
  std::string owner{};                              ///< whose TDMA slots it uses; its own name if empty

  static constexpr std::uint64_t extended_flag = 1U << 31U;
  /// The address of its generic payloads.
  [[nodiscard]] std::uint64_t address() const { return id | (extended ? extended_flag : 0); }
  [[nodiscard]] const std::string& slot_owner() const { return owner.empty() ? name : owner; }
};

enum class Stuffing { exact, worst_case };
enum class Arbitration { fixed_priority, round_robin };

struct BusFaults {
  struct Outage {
    Nanoseconds from;
    Nanoseconds to;
  };
  struct Drop {
    std::uint32_t id;
    std::int64_t nth;  ///< of the frames with that identifier, from 1
  };

  double loss = 0;                ///< the share of frames that are sent, but that nobody receives
  double error_rate = 0;          ///< CAN: the share of attempts that an error frame cuts short
  std::vector<Outage> outages{};  ///< a frame that overlaps one is lost
  std::vector<Drop> drops{};      ///< particular frames to lose

  [[nodiscard]] bool lose_frames() const { return loss > 0 || !outages.empty() || !drops.empty(); }
};

struct BusConfig {
  std::string protocol = "can";  ///< can, can_fd, tdma, on_chip, or ideal: no time and no limit

  double bitrate = 500e3;   ///< can, can_fd, tdma
  double data_bitrate = 0;  ///< can_fd; 0 for the same as `bitrate`
  Stuffing stuffing = Stuffing::exact;

  Nanoseconds slot = 0;              ///< tdma
  std::vector<std::string> slots{};  ///< the owner of each slot of the cycle
  int slot_bytes = 8;
  int overhead_bits = 64;

  double clock = 100e6;  ///< on_chip
  int width = 32;        ///< bits
  Arbitration arbitration = Arbitration::fixed_priority;

  BusFaults faults{};
};

}  // namespace attensim
