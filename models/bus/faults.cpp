#include <attensim/bus/faults.hpp>

#include <algorithm>

namespace attensim {

FaultModel::FaultModel(const BusConfig& config, std::uint64_t seed, std::string bus_name)
    : config_(config), protocol_(protocol_of(config)), seed_(seed), bus_name_(std::move(bus_name)) {
  if (config_.faults.error_rate > 0 && !protocol_.has_error_frames())
    throw std::invalid_argument("protocol " + config.protocol + " has no error frames");
}

FaultModel::Source& FaultModel::source_of(const Message& message) {
  if (const auto known = sources_.find(&message); known != sources_.end()) return known->second;
  const std::string name = bus_name_ + "/" + message.name;
  return sources_.emplace(&message, Source{{seed_, name + "/loss"}, {seed_, name + "/errors"}}).first->second;
}

std::optional<FrameCost> FaultModel::draw_error(const Message& message, FrameCost whole) {
  if (config_.faults.error_rate == 0) return std::nullopt;
  RandomStream& random = source_of(message).errors;
  const bool fails = random.uniform() < config_.faults.error_rate;
  const double place = random.uniform();  // always drawn, so that later draws do not depend on the rate
  if (!fails) return std::nullopt;
  return protocol_.cut_short(config_, whole, place);
}

bool FaultModel::draw_loss(const Message& message, Nanoseconds start, Nanoseconds end) {
  Source& source = source_of(message);
  ++source.sent;
  return source.losses.uniform() < config_.faults.loss ||
         std::ranges::any_of(config_.faults.outages,
                             [&](const BusFaults::Outage& outage) { return start < outage.to && end > outage.from; }) ||
         std::ranges::any_of(config_.faults.drops, [&](const BusFaults::Drop& drop) {
           return drop.id == message.id && drop.nth == source.sent;
         });
}

}  // namespace attensim
