#pragma once

#include <attensim/bus/bus_config.hpp>
#include <attensim/control/linear_system.hpp>

#include <span>

namespace attensim {

/// Sensor to controller.
struct Sample {
  Nanoseconds time = 0;
  std::uint8_t held = 0;  ///< the tag of the command that the actuator holds
  Vector x{};
};

/// Controller to actuator and sensor. The input and the next instant travel as one message, so that a loss can never
/// leave one in force without the other.
struct Command {
  std::uint8_t interval = 0;  ///< the next sample follows the last by the listed interval with this index
  std::uint8_t replaces = 0;  ///< the tag of the command that the prediction assumed to be held
  Vector u{};
};

struct LinkConfig {
  std::string loop;
  std::uint32_t first_id = 0;
  bool extended = false;
  bool single_precision = false;
};

/// How a loop's two messages lie in frames. Each frame has its own identifier and starts with a tag, which numbers the
/// sample that it carries or answers. Numbers are little-endian. A sample's time is the low 32 bits of the nanosecond
/// count.
class LoopFormat {
 public:
  LoopFormat(const LinkConfig& link, const BusConfig& bus, Index states, Index inputs);

  [[nodiscard]] std::span<const Message> frames() const { return frames_; }
  [[nodiscard]] std::span<const Message> sample_frames() const { return frames().first(sample_frames_); }
  [[nodiscard]] std::span<const Message> command_frames() const { return frames().subspan(sample_frames_); }

  /// What is left of a vector after the wire.
  [[nodiscard]] Vector rounded(const Vector& values) const;

  void encode(const Sample& sample, std::vector<std::uint8_t>& bytes) const;
  void encode(const Command& command, std::vector<std::uint8_t>& bytes) const;
  /// `present` supplies the high bits of the time, which is right if the bus held the sample for under 4.29 s.
  void decode(std::span<const std::uint8_t> bytes, Nanoseconds present, Sample& sample) const;
  void decode(std::span<const std::uint8_t> bytes, Command& command) const;

 private:
  bool single_precision_;
  Index states_;
  Index inputs_;
  std::vector<Message> frames_;
  std::size_t sample_frames_;
};

inline constexpr std::size_t most_intervals = 256;
inline constexpr Nanoseconds longest_interval = 86'400 * second;

}  // namespace attensim
