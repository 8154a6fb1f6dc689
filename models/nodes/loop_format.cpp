#include <attensim/bus/protocol.hpp>
#include <attensim/nodes/loop_format.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <bit>

namespace attensim {
namespace {

constexpr int instant_bytes = 4;

float to_float32(double value) {
  constexpr double largest = std::numeric_limits<float>::max();
  return static_cast<float>(std::clamp(value, -largest, largest));
}

void put_integer(std::vector<std::uint8_t>& bytes, std::uint64_t value, int size) {
  for (int i = 0; i < size; ++i, value >>= 8U) bytes.push_back(static_cast<std::uint8_t>(value));
}

void put_reals(std::vector<std::uint8_t>& bytes, const Vector& values, bool single) {
  for (const double value : values) {
    if (single) {
      put_integer(bytes, std::bit_cast<std::uint32_t>(to_float32(value)), 4);
    } else {
      put_integer(bytes, std::bit_cast<std::uint64_t>(value), 8);
    }
  }
}

std::uint64_t take_integer(std::span<const std::uint8_t>& bytes, int size) {
  std::uint64_t value = 0;
  for (int i = size; i-- > 0;) value = value << 8U | bytes[i];
  bytes = bytes.subspan(size);
  return value;
}

Nanoseconds take_instant(std::span<const std::uint8_t>& bytes, Nanoseconds present) {
  return present - static_cast<std::uint32_t>(present - take_integer(bytes, instant_bytes));
}

void take_reals(std::span<const std::uint8_t>& bytes, Index count, bool single, Vector& values) {
  values.resize(count);
  for (double& value : values) {
    value = single ? std::bit_cast<float>(static_cast<std::uint32_t>(take_integer(bytes, 4)))
                   : std::bit_cast<double>(take_integer(bytes, 8));
  }
}

}  // namespace

LoopFormat::LoopFormat(const LinkConfig& link, const BusConfig& bus, Index states, Index inputs)
    : single_precision_(link.single_precision), states_(states), inputs_(inputs) {
  const auto protocol = make_protocol(bus);
  const bool fd = protocol_of(bus).has_fd_frames();
  const int room = protocol->most_bytes(fd) - 1;
  const auto split = [&](const char* kind, Index size) {
    for (int part = 0; size > 0; ++part, size -= room) {
      frames_.push_back({.name = fmt::format("{}.{}.{}", link.loop, kind, part),
                         .id = link.first_id + static_cast<std::uint32_t>(frames_.size()),
                         .extended = link.extended,
                         .bytes = protocol->padded(1 + static_cast<int>(std::min<Index>(size, room))),
                         .fd = fd,
                         .owner = link.loop});
    }
  };
  const Index real_bytes = single_precision_ ? 4 : 8;
  split("sample", instant_bytes + 1 + states * real_bytes);
  sample_frames_ = frames_.size();
  split("command", 2 + inputs * real_bytes);
}

Vector LoopFormat::rounded(const Vector& values) const {
  if (!single_precision_) return values;
  return values.unaryExpr([](double value) -> double { return to_float32(value); });
}

void LoopFormat::encode(const Sample& sample, std::vector<std::uint8_t>& bytes) const {
  bytes.clear();
  put_integer(bytes, sample.time, instant_bytes);
  put_integer(bytes, sample.held, 1);
  put_reals(bytes, sample.x, single_precision_);
}

void LoopFormat::encode(const Command& command, std::vector<std::uint8_t>& bytes) const {
  bytes.clear();
  put_integer(bytes, command.interval, 1);
  put_integer(bytes, command.replaces, 1);
  put_reals(bytes, command.u, single_precision_);
}

void LoopFormat::decode(std::span<const std::uint8_t> bytes, Nanoseconds present, Sample& sample) const {
  sample.time = take_instant(bytes, present);
  sample.held = static_cast<std::uint8_t>(take_integer(bytes, 1));
  take_reals(bytes, states_, single_precision_, sample.x);
}

void LoopFormat::decode(std::span<const std::uint8_t> bytes, Command& command) const {
  command.interval = static_cast<std::uint8_t>(take_integer(bytes, 1));
  command.replaces = static_cast<std::uint8_t>(take_integer(bytes, 1));
  take_reals(bytes, inputs_, single_precision_, command.u);
}

}  // namespace attensim
