#pragma once

#include <attensim/control/core_law.hpp>
#include <attensim/nodes/loop_format.hpp>

#include <attn_nodes.h>

namespace attensim {

/// Real nodes may be this much faster than was simulated, and still read time stamps right.
inline constexpr Nanoseconds stamp_leeway = second;

/// See attn_link.
struct LinkRules {
  std::vector<Nanoseconds> intervals;
  Nanoseconds delay = 0;
  Nanoseconds watchdog = 0;
  Nanoseconds first_sample = 0;
  bool confirms = true;
  Nanoseconds skew = 0;
  Vector saturation{};
  Vector outputs_at_rest{};
  Vector input_at_rest{};
  Nanoseconds sensor_time = 0;
  Nanoseconds actuator_time = 0;
};

/// What the three nodes of a loop agree on beforehand.
class LoopLink {
 public:
  /// `arithmetic` is that of the code which will use constants().
  LoopLink(LoopFormat given, const LinkRules& rules, Precision arithmetic = Precision::float64);
  LoopLink(const LoopLink&) = delete;
  LoopLink& operator=(const LoopLink&) = delete;

  const LoopFormat format;

  [[nodiscard]] const attn_link& core() const { return link_; }
  [[nodiscard]] const CoreStruct& constants() const { return add_; }
  [[nodiscard]] int node_bytes() const {
    return ATTN_NODE_BYTES(link_.room, link_.sample_frames, link_.command_frames);
  }

 private:
  CoreStruct add_{"nodes", "attn_link", "loop_link"};
  attn_link link_;
};

}  // namespace attensim
