#include <attensim/bus/protocol.hpp>
#include <attensim/nodes/wiring.hpp>

namespace attensim {

bool Wiring::is_spread() const {
  return home() != nullptr &&
         (sensor.bus != controller.bus || actuator.bus != controller.bus || protocol_of(*home()).is_switched);
}

std::vector<Hop> Wiring::way(const Seat& from, const Seat& to) const {
  // Each of these ends on a bus that none before it does.
  std::vector<std::vector<Hop>> ways{{{from.bus, from.node, to.node, 0}}};
  const auto is_reached = [&](std::size_t bus) {
    return std::ranges::any_of(ways, [&](const std::vector<Hop>& known) { return known.back().bus == bus; });
  };
  for (std::size_t next = 0; next < ways.size(); ++next) {
    if (ways[next].back().bus == to.bus) return ways[next];
    for (const Gateway& gateway : gateways) {
      if (std::ranges::count(gateway.buses, ways[next].back().bus) == 0) continue;
      for (const std::size_t bus : gateway.buses) {
        if (is_reached(bus)) continue;
        std::vector<Hop> longer = ways[next];
        longer.back().to = gateway.name;
        longer.push_back({bus, gateway.name, to.node, gateway.delay});
        ways.push_back(std::move(longer));
      }
    }
  }
  return {};
}

}  // namespace attensim
