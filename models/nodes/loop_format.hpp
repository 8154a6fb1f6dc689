#pragma once

#include <attensim/bus/bus_config.hpp>
#include <attensim/control/linear_system.hpp>

#include <span>

namespace attensim {

struct LinkConfig {
  std::string loop;
  std::uint32_t first_id = 0;
  bool extended = false;
  bool single_precision = false;
  bool sends_times = false;  ///< a command carries its interval as a time, and not as an index
  bool has_wake = false;     ///< the controller can ask for a sample
};

/// The frames of a loop's messages on one bus. Each has its own identifier. attn_nodes.h says what is in them.
class LoopFormat {
 public:
  LoopFormat(const LinkConfig& link, const BusConfig& bus, Index outputs, Index inputs);

  [[nodiscard]] std::span<const Message> frames() const { return frames_; }
  [[nodiscard]] std::span<const Message> sample_frames() const { return frames().first(sample_frames_); }
  [[nodiscard]] std::span<const Message> command_frames() const {
    return frames().subspan(sample_frames_, command_frames_);
  }
  /// The command's, and the wake if there is one.
  [[nodiscard]] std::span<const Message> controller_frames() const { return frames().subspan(sample_frames_); }

  Index outputs;
  Index inputs;
  int real_bytes;
  int interval_bytes;
  int room;  ///< in a frame, after its tag

 private:
  std::vector<Message> frames_;
  std::size_t sample_frames_;
  std::size_t command_frames_;
};

inline constexpr std::size_t most_intervals = 256;
inline constexpr Nanoseconds longest_interval = 86'400 * second;

}  // namespace attensim
