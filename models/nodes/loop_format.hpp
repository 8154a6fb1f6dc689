#pragma once

#include <attensim/control/linear_system.hpp>
#include <attensim/nodes/wiring.hpp>

#include <span>

namespace attensim {

struct LinkConfig {
  std::string loop;
  std::uint32_t first_id = 0;
  bool extended = false;
  bool single_precision = false;
  bool sends_times = false;    ///< a command carries its interval as a time, and not as an index
  bool has_wake = false;       ///< the controller can ask for a sample
  bool informs_sensor = true;  ///< the sensor must know which command is held
  int pcp = 0;
};

/// One of a loop's messages, on one bus of its way.
struct Leg {
  enum class Kind { sample, command, echo, wake };

  Kind kind;
  bool is_relayed;  ///< by a gateway, from the leg before it of its kind
  std::size_t bus;
  std::size_t source;  ///< for one that is relayed: the bus that it comes from
  Nanoseconds delay;   ///< and what the gateway takes
  /// The wake leaves the controller with the command, so it has legs of its own only beyond a gateway.
  std::vector<Message> frames;
};

/// The frames of a loop's messages. Each has its own identifier, and the same identifier and length on every bus.
/// attn_nodes.h says what is in them.
class LoopFormat {
 public:
  /// Throws std::invalid_argument if the nodes cannot reach each other.
  LoopFormat(const LinkConfig& link, const Wiring& wiring, Index output_count, Index input_count);

  [[nodiscard]] std::span<const Message> frames() const { return frames_; }
  [[nodiscard]] std::span<const Message> sample_frames() const { return frames().first(sample_frames_); }
  [[nodiscard]] std::span<const Message> command_frames() const {
    return frames().subspan(sample_frames_, command_frames_);
  }
  [[nodiscard]] std::span<const Message> echo_frames() const { return frames().last(has_echo ? command_frames_ : 0); }
  [[nodiscard]] std::span<const Message> heard_by_sensor() const {
    return frames().subspan(sample_frames_ + (is_spread ? command_frames_ : 0));
  }
  [[nodiscard]] std::span<const Message> heard_by_actuator() const { return is_spread ? command_frames() : frames(); }
  [[nodiscard]] int number_of(const Message& frame) const { return static_cast<int>(frame.id - frames_.front().id); }

  /// The one that a node sends.
  [[nodiscard]] const Leg& first_leg(Leg::Kind kind) const { return *std::ranges::find(legs_, kind, &Leg::kind); }
  /// Those that the sensor, the controller and the actuator send, and then the gateways'.
  [[nodiscard]] const std::vector<Leg>& legs() const { return legs_; }

  Index outputs;
  Index inputs;
  int real_bytes;
  int interval_bytes;
  int room = 1;  ///< in a frame, after its tag
  bool is_spread;
  bool has_echo;

 private:
  void add_legs(Leg::Kind kind, std::span<const Hop> way, std::span<const Message> frames, const Wiring& wiring);

  std::vector<Message> frames_;
  std::size_t sample_frames_;
  std::size_t command_frames_;
  std::vector<Leg> legs_;
};

inline constexpr std::size_t most_intervals = 256;
inline constexpr Nanoseconds longest_interval = 86'400 * second;

}  // namespace attensim
