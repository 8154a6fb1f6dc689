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
  std::string node{};  ///< that sends it: one of a CAN bus's `nodes`, or a station on Ethernet

  // Ethernet.
  std::string to{};
  int pcp = 0;          ///< its class; larger is more urgent
  int frame_bytes = 0;  ///< with header, tag and FCS; at least what its data need
  int burst = 1;        ///< frames at each release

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

/// A CAN controller and its driver. Only the frames in its mailboxes compete, and none is taken out again.
struct BusNode {
  enum class Queue { priority, fifo };

  std::string name;
  Queue queue = Queue::priority;  ///< the order in which frames get a mailbox
  int mailboxes = 0;              ///< 0 for as many as it takes or, behind a FIFO, for one

  [[nodiscard]] bool is_ideal() const { return queue == Queue::priority && mailboxes == 0; }
};

/// Switched full-duplex Ethernet. Whatever a link names and is no switch is a station.
struct Network {
  struct Switch {
    std::string name;
    Nanoseconds delay = 0;  ///< from a frame's last bit until it is queued
    int queue = 1000;       ///< frames of each class at each port; beyond that the oldest is dropped
  };
  struct Link {
    std::string from;
    std::string to;
    double bitrate = 0;  ///< 0 for the network's
    std::optional<Nanoseconds> propagation{};
  };
  /// The credit-based shaper of one class at one port.
  struct Shaper {
    std::string from;
    std::string to;
    int pcp = 0;
    double idle_slope = 0;  ///< bit/s
  };
  struct Slot {
    std::vector<int> open;  ///< classes
    Nanoseconds length = 0;
  };
  /// The time-aware gates of one port. Their schedule repeats from time 0.
  struct Gates {
    std::string from;
    std::string to;
    std::vector<Slot> schedule;
  };

  Nanoseconds propagation = 0;
  std::vector<Switch> switches{};
  std::vector<Link> links{};
  std::vector<Shaper> shapers{};
  std::vector<Gates> gates{};
};

struct BusConfig {
  std::string protocol = "can";  ///< can, can_fd, tdma, on_chip, ethernet, or ideal: no time and no limit

  double bitrate = 500e3;   ///< can, can_fd, tdma, ethernet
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
  std::vector<BusNode> nodes{};  ///< can, can_fd; any other sender has an ideal queue
  Network network{};             ///< ethernet
};

}  // namespace attensim
