#include <attensim/bus/protocol.hpp>
#include <attensim/nodes/loop_format.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace attensim {

LoopFormat::LoopFormat(const LinkConfig& link, const BusConfig& bus, Index output_count, Index input_count)
    : outputs(output_count),
      inputs(input_count),
      real_bytes(link.single_precision ? 4 : 8),
      interval_bytes(link.sends_times ? 6 : 1),
      room(1) {
  constexpr int instant_bytes = 4;
  const auto protocol = make_protocol(bus);
  const bool fd = protocol_of(bus).has_fd_frames();
  const int most = protocol->most_bytes(fd) - 1;
  const auto split = [&](const char* kind, Index size) {
    std::size_t parts = 0;
    for (; parts == 0 || size > 0; ++parts, size -= most) {
      frames_.push_back({.name = fmt::format("{}.{}.{}", link.loop, kind, parts),
                         .id = link.first_id + static_cast<std::uint32_t>(frames_.size()),
                         .extended = link.extended,
                         .bytes = protocol->padded(1 + static_cast<int>(std::min<Index>(size, most))),
                         .fd = fd,
                         .owner = link.loop});
      room = std::max(room, frames_.back().bytes - 1);
    }
    return parts;
  };
  sample_frames_ = split("sample", instant_bytes + 1 + outputs * real_bytes);
  command_frames_ = split("command", interval_bytes + 1 + inputs * real_bytes);
  if (link.has_wake) split("wake", 0);
}

}  // namespace attensim
