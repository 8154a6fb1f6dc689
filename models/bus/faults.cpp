#include <attensim/bus/can_frame.hpp>
#include <attensim/bus/faults.hpp>

#include <algorithm>

namespace attensim {

FaultModel::FaultModel(const BusConfig& config, std::uint64_t seed, std::string bus_name)
    : faults_(config.faults), bitrate_(config.bitrate), seed_(seed), bus_name_(std::move(bus_name)) {
  if (faults_.error_rate > 0 && !is_can(config)) throw std::invalid_argument("only CAN has error frames");
}

FaultModel::Source& FaultModel::source_of(const Message& message) {
  if (const auto known = sources_.find(&message); known != sources_.end()) return known->second;
  const std::string name = bus_name_ + "/" + message.name;
  return sources_.emplace(&message, Source{{seed_, name + "/loss"}, {seed_, name + "/errors"}}).first->second;
}

std::optional<FrameCost> FaultModel::draw_error(const Message& message, FrameCost whole) {
  if (faults_.error_rate == 0) return std::nullopt;
  RandomStream& random = source_of(message).errors;
  const bool fails = random.uniform() < faults_.error_rate;
  const double place = random.uniform();  // always drawn, so that later draws do not depend on the rate
  if (!fails) return std::nullopt;
  const int sent = 1 + static_cast<int>(place * (whole.bits - can::trailer_bits));
  return FrameCost{sent + can::error_frame_bits,
                   whole.duration * sent / whole.bits + time_for(can::error_frame_bits, bitrate_)};
}

bool FaultModel::draw_loss(const Message& message, Nanoseconds start, Nanoseconds end) {
  Source& source = source_of(message);
  ++source.sent;
  return source.losses.uniform() < faults_.loss ||
         std::ranges::any_of(faults_.outages,
                             [&](const BusFaults::Outage& outage) { return start < outage.to && end > outage.from; }) ||
         std::ranges::any_of(faults_.drops, [&](const BusFaults::Drop& drop) {
           return drop.id == message.id && drop.nth == source.sent;
         });
}

}  // namespace attensim
