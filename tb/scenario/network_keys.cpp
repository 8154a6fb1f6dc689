// The links and switches of an Ethernet network, and the gateways between buses.

#include <attensim/bus/ethernet/topology.hpp>
#include <attensim/io/text.hpp>
#include <attensim/scenario/declarations.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

Value as_pcps(std::vector<int>& pcps) { return as::integers(pcps, 0, ethernet::classes - 1); }

void declare_switch(Keys& keys, Network::Switch& entry) {
  keys.add("delay", as_delay(entry.delay), "From a frame's last bit until it is queued");
  keys.add("queue", as::integer(entry.queue, 1, 100'000),
           "Frames of each class at each port; beyond that the oldest is dropped");
}

void declare_ends(Keys& keys, std::string& from, std::string& to) {
  keys.add("from", as::name(from), "A station or a switch").needed("sw");
  keys.add("to", as::name(to), "The one at the link's other end").needed("ecu");
}

void declare_link(Keys& keys, Network::Link& link) {
  declare_ends(keys, link.from, link.to);
  keys.add("bitrate", as::bitrate(link.bitrate), "The speed of this link")
      .by_default("the network's")
      .written_if(link.bitrate > 0);
  keys.add("propagation",
           {[&](const Field& field) { as_delay(link.propagation.emplace()).read(field); },
            [&] { return link.propagation ? Json(format_time(*link.propagation)) : Json(); }, json_schema::time},
           "The time that a bit takes along this link")
      .by_default("the network's");
}

/// A link is a pair of names or, with settings of its own, a map.
Value as_links(std::vector<Network::Link>& links) {
  const auto keys_of = [](Network::Link& link) { return Keys([&](Keys& keys) { declare_link(keys, link); }); };
  const auto read = [&, keys_of](const Field& field) {
    std::set<std::set<std::string>> joined;
    for (const Field& item : field.items()) {
      Network::Link& link = links.emplace_back();
      if (item.is(Node::Kind::map)) {
        keys_of(link).read(item);
      } else {
        if (item.items().size() != 2) item.fail("a link joins two names, as in 'links: [[camera, sw], [sw, ecu]]'");
        as::name(link.from).read(item.items()[0]);
        as::name(link.to).read(item.items()[1]);
      }
      if (link.from == link.to) item.fail("a link joins two different names");
      if (!joined.insert({link.from, link.to}).second) item.fail("these two have a link already, which is full duplex");
    }
  };
  const auto write = [&, keys_of] {
    Json list;
    for (Network::Link& link : links)
      list.push_back(link.bitrate > 0 || link.propagation ? keys_of(link).write() : Json::array({link.from, link.to}));
    return list;
  };
  return {
      read, write, [keys_of] {
        Network::Link blank;
        return json_schema::list(json_schema::either(json_schema::list(json_schema::text()), keys_of(blank).schema()));
      }};
}

/// The link that a shaper or a schedule is for.
const Network::Link& link_of(const Field& map, const Network& network, const std::string& from, const std::string& to) {
  const auto found = std::ranges::find_if(network.links, [&](const Network::Link& link) {
    return std::minmax(link.from, link.to) == std::minmax(from, to);
  });
  if (found == network.links.end()) map.fail(fmt::format("there is no link between {} and {}", from, to));
  return *found;
}

void declare_shaper(Keys& keys, Network::Shaper& shaper, const BusConfig& bus) {
  declare_ends(keys, shaper.from, shaper.to);
  keys.add("pcp", as::integer(shaper.pcp, 0, ethernet::classes - 1), "The class that is shaped").needed("6");
  keys.add("idle_slope", as::bitrate(shaper.idle_slope), "Its share of the link, with preambles and gaps")
      .needed("20 Mbit/s");
  keys.finally([&](const Field& map) {
    const Network::Link& link = link_of(map, bus.network, shaper.from, shaper.to);
    if (const double most = link.bitrate > 0 ? link.bitrate : bus.bitrate; shaper.idle_slope > most)
      map["idle_slope"].fail("must not exceed the link's " + format_rate(most, "bit/s"));
    const auto is_same = [&](const Network::Shaper& other) {
      return std::tie(other.from, other.to, other.pcp) == std::tie(shaper.from, shaper.to, shaper.pcp);
    };
    if (std::ranges::count_if(bus.network.shapers, is_same) > 1)
      map.fail("this class has a shaper at this port already");
  });
}

void declare_slot(Keys& keys, Network::Slot& slot) {
  keys.add("open", as_pcps(slot.open), "The classes that may send").by_default("none");
  keys.add("for", as_interval(slot.length), "How long").needed("20 us");
}

void declare_gates(Keys& keys, Network::Gates& gates, const Network& network) {
  declare_ends(keys, gates.from, gates.to);
  keys.add("schedule", limited(as::list(gates.schedule, declare_slot), 1024), "It repeats, from time 0")
      .needed("[{open: [7], for: 20 us}, {open: [0, 6], for: 980 us}]");
  keys.finally([&](const Field& map) {
    link_of(map, network, gates.from, gates.to);
    const auto is_same = [&](const Network::Gates& other) { return other.from == gates.from && other.to == gates.to; };
    if (std::ranges::count_if(network.gates, is_same) > 1) map.fail("this port has a schedule already");
    if (gates.schedule.empty()) map["schedule"].fail("it needs at least one entry");
  });
}

}  // namespace

void declare_network(Keys& keys, BusConfig& bus) {
  Network& network = bus.network;
  const auto add = [&](std::string_view name, Value value, std::string_view help) -> Key& {
    return keys.add(name, std::move(value), help).only_if([&, name] { return protocol_of(bus).uses_bus_key(name); });
  };
  const auto shaper_keys = [&](Keys& inner, Network::Shaper& shaper) { declare_shaper(inner, shaper, bus); };
  const auto gate_keys = [&](Keys& inner, Network::Gates& gates) { declare_gates(inner, gates, network); };

  add("propagation", as_delay(network.propagation), "The time that a bit takes along a link of Ethernet");
  add("switches", limited(as::named(network.switches, &Network::Switch::name, declare_switch), 256),
      "Store-and-forward switches, by name");
  add("links", limited(as_links(network.links), 1024), "Full-duplex links between stations and switches")
      .needed_if([] { return true; }, "[[camera, sw], [sw, ecu]]");
  add("shapers", limited(as::list(network.shapers, shaper_keys), 4096),
      "Credit-based shapers, each for one class at one port");
  add("gates", limited(as::list(network.gates, gate_keys), 2048), "Time-aware gates, each for one port");
}

void declare_gateway(Keys& keys, Gateway& gateway, const Scenario& scenario) {
  const auto read = [&](const Field& field) {
    for (const Field& item : field.items()) gateway.buses.push_back(find_named(item, scenario.buses, "buses"));
    if (const std::set different(gateway.buses.begin(), gateway.buses.end());
        different.size() < 2 || different.size() < gateway.buses.size())
      field.fail("a gateway joins two or more different buses");
  };
  const auto write = [&] {
    Json names;
    for (const std::size_t bus : gateway.buses) names.push_back(scenario.buses[bus].name);
    return names;
  };

  keys.add("buses", {read, write, [] { return json_schema::list(json_schema::text()); }}, "Those that it joins")
      .needed("[can0, net]");
  keys.add("delay", as_delay(gateway.delay), "From a frame's end on one bus until it is queued on the next");
}

}  // namespace attensim
