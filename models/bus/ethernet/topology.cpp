#include <attensim/bus/ethernet/topology.hpp>

#include <stdexcept>

namespace attensim::ethernet {

Topology::Topology(const BusConfig& config) : switches_(static_cast<int>(config.network.switches.size())) {
  const Network& network = config.network;
  for (const Network::Switch& entry : network.switches) stations_.push_back(entry.name);
  const auto number_of = [&](const std::string& name) {
    if (!station(name)) stations_.push_back(name);
    return *station(name);
  };
  for (const Network::Link& link : network.links) {
    const int one = number_of(link.from);
    const int other = number_of(link.to);
    exits_.resize(stations_.size());
    for (const auto& [from, to] : {std::pair(one, other), std::pair(other, one)}) {
      exits_[from].push_back(static_cast<int>(ports_.size()));
      ports_.push_back(
          {from, to, link.bitrate > 0 ? link.bitrate : config.bitrate,
           link.propagation.value_or(network.propagation) + (is_switch(to) ? network.switches[to].delay : 0),
           is_switch(from) ? network.switches[from].queue : 0});
    }
  }
  exits_.resize(stations_.size());
  for (const Network::Shaper& shaper : network.shapers)
    port_for(shaper.from, shaper.to).idle_slopes.at(shaper.pcp) = shaper.idle_slope;
  for (const Network::Gates& gates : network.gates) {
    for (int pcp = 0; pcp < classes; ++pcp) port_for(gates.from, gates.to).gates[pcp] = Gate(gates.schedule, pcp);
  }
}

std::optional<int> Topology::station(std::string_view name) const {
  const auto found = std::ranges::find(stations_, name);
  return found == stations_.end() ? std::nullopt : std::optional(static_cast<int>(found - stations_.begin()));
}

std::optional<int> Topology::port(std::string_view from, std::string_view to) const {
  const auto joins = [&](const Port& port) { return stations_[port.from] == from && stations_[port.to] == to; };
  const auto found = std::ranges::find_if(ports_, joins);
  return found == ports_.end() ? std::nullopt : std::optional(static_cast<int>(found - ports_.begin()));
}

Port& Topology::port_for(const std::string& from, const std::string& to) {
  if (const std::optional<int> found = port(from, to)) return ports_[*found];
  throw std::invalid_argument("there is no link between " + from + " and " + to);
}

std::optional<Route> Topology::route(const Message& message) const {
  const std::optional<int> source = station(message.node);
  const std::optional<int> sink = station(message.to);
  if (!source || !sink || is_switch(*source) || is_switch(*sink)) return std::nullopt;
  std::vector<int> entered_by(stations_.size(), -1);
  std::vector<int> reached{*source};
  for (std::size_t next = 0; next < reached.size(); ++next) {
    if (next > 0 && !is_switch(reached[next])) continue;
    for (const int exit : exits_[reached[next]]) {
      const int neighbour = ports_[exit].to;
      if (neighbour == *source || entered_by[neighbour] >= 0) continue;
      entered_by[neighbour] = exit;
      reached.push_back(neighbour);
    }
  }
  Route found;
  for (int at = *sink; at != *source; at = ports_[found.back()].from) {
    if (entered_by[at] < 0) return std::nullopt;
    found.push_back(entered_by[at]);
  }
  std::ranges::reverse(found);
  return found;
}

}  // namespace attensim::ethernet
