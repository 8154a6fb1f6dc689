#include <attensim/bus/ethernet/topology.hpp>
#include <attensim/bus/protocol.hpp>
#include <attensim/bus/slot_table.hpp>
#include <attensim/controller/loop_setup.hpp>
#include <attensim/io/text.hpp>
#include <attensim/scenario/bus_check.hpp>

#include <fmt/format.h>

#include <map>

namespace attensim {
namespace {

/// Who sends each identifier of one bus.
class Identifiers {
 public:
  /// Empty, or what is wrong with this identifier.
  [[nodiscard]] std::string fault(const Message& message) const {
    const auto owner = owners_.find(message.address());
    if (owner == owners_.end()) return {};
    return fmt::format("identifier {:#x} is used by both {} and {}", message.id, owner->second, message.name);
  }
  [[nodiscard]] bool has(std::uint32_t id) const {
    return owners_.contains(Message{.name = "", .id = id}.address()) ||
           owners_.contains(Message{.name = "", .id = id, .extended = true}.address());
  }
  void add(const Message& message) { owners_[message.address()] = message.name; }

 private:
  std::map<std::uint64_t, std::string> owners_;
};

/// Empty, or why a frame cannot get through a network.
std::string route_fault(const ethernet::Topology& topology, const std::string& bus, const Message& frame) {
  std::vector<std::string_view> stations;
  for (int i = 0; i < std::ssize(topology.stations()); ++i) {
    if (!topology.is_switch(i)) stations.emplace_back(topology.stations()[i]);
  }
  for (const std::string& end : {frame.node, frame.to}) {
    if (std::ranges::count(stations, end) == 0)
      return fmt::format("{} is no station of {}; {}", in_quotes(end), bus, suggestion(end, stations));
  }
  const std::optional<ethernet::Route> route = topology.route(frame);
  if (!route)
    return fmt::format("on {}, no links lead from {} to {}; only switches forward", bus, frame.node, frame.to);
  for (const int number : *route) {
    const ethernet::Port& port = topology.ports()[number];
    const Nanoseconds length = port.time_of(ethernet::frame_bytes(frame, frame.bytes)) + port.gap();
    if (port.gates[frame.pcp].next_room(0, length) != never) continue;
    return fmt::format("from {} to {}, the gate of class {} is never open for the {} that {} and its gap take",
                       topology.stations()[port.from], topology.stations()[port.to], frame.pcp, format_time(length),
                       frame.name);
  }
  return {};
}

class BusCheck {
 public:
  explicit BusCheck(Scenario& scenario) : scenario_(scenario), identifiers_(scenario.buses.size()) {
    for (const BusSpec& bus : scenario.buses) {
      topologies_.emplace_back();
      if (protocol_of(bus.config).is_switched) topologies_.back().emplace(bus.config);
    }
  }

  void run() {
    for (const LoopSpec& loop : scenario_.loops) check_ways(loop);
    for (std::size_t bus = 0; bus < scenario_.buses.size(); ++bus) {
      if (protocol_of(scenario_.buses[bus].config).has_slots()) check_slots(bus);
      check_background(bus);
    }
    for (const bool automatic : {false, true}) {
      for (LoopSpec& loop : scenario_.loops) {
        if (!loop.bus.empty() && loop.automatic_id == automatic) place_frames(loop);
      }
    }
    for (std::size_t bus = 0; bus < scenario_.buses.size(); ++bus) check_drops(bus);
  }

 private:
  [[nodiscard]] Field platform_of(const LoopSpec& loop) const {
    return scenario_.field()["loops"][loop.config.name]["platform"];
  }

  void check_ways(const LoopSpec& loop) const {
    if (loop.bus.empty()) return;
    const Field platform = platform_of(loop);
    const Wiring wiring = scenario_.wiring_of(loop);
    for (const auto& [role, seat] :
         {std::pair{"sensor", wiring.sensor}, {"controller", wiring.controller}, {"actuator", wiring.actuator}}) {
      const BusSpec& bus = scenario_.buses[seat.bus];
      if (wiring.way(seat, wiring.controller).empty())
        platform[fmt::format("{}_bus", role)].fail(fmt::format("no gateways lead from {} to {}", bus.name, loop.bus));
      if (platform["nodes"][role] && !bus.config.nodes.empty() &&
          std::ranges::count(bus.config.nodes, seat.node, &BusNode::name) == 0)
        platform["nodes"][role].fail(fmt::format("{} is not among the nodes of {}", in_quotes(seat.node), bus.name));
    }
    const LoopFormat format = loop_format(loop.config, wiring);
    for (const Leg& leg : format.legs()) {
      for (const Message& frame : leg.frames) {
        const std::string fault =
            topologies_[leg.bus] ? route_fault(*topologies_[leg.bus], scenario_.buses[leg.bus].name, frame) : "";
        if (!fault.empty()) platform["nodes"].fail(fault);
      }
    }
  }

  /// Without a table, each message and each loop gets one slot.
  void check_slots(std::size_t index) const {
    BusSpec& bus = scenario_.buses[index];
    const Field field = scenario_.field()["buses"][bus.name]["slots"];
    std::vector<std::string_view> owners;
    for (const Message& message : bus.messages) owners.push_back(message.name);
    for (const LoopSpec& loop : scenario_.loops) {
      if (std::ranges::count(scenario_.buses_of(loop), index) == 0) continue;
      if (std::ranges::count(owners, loop.config.name) > 0)
        field.fail(fmt::format("a loop and a message are both named {}, so their slots cannot be told apart",
                               loop.config.name));
      owners.push_back(loop.config.name);
    }
    std::vector<std::string>& slots = bus.config.slots;
    if (!field) slots.assign(owners.begin(), owners.end());
    const std::optional<SlotFault> fault = find_slot_fault(slots, owners);
    if (!fault) return;
    if (!fault->slot) field.fail(fmt::format("{} has no slot", fault->name));
    field.items()[*fault->slot].fail(fmt::format("{} is no message or loop of this bus, and an idle slot is null; {}",
                                                 in_quotes(fault->name), suggestion(fault->name, owners)));
  }

  void check_background(std::size_t index) {
    const BusSpec& bus = scenario_.buses[index];
    const Field field = scenario_.field()["buses"][bus.name];
    Identifiers& identifiers = identifiers_[index];
    for (const Message& message : bus.logged_messages()) {
      identifiers.add(message);
      if (std::ranges::count(bus.messages, message.name, &Message::name) > 0)
        field["replay"].fail(fmt::format("its frames are named {}, and so is a message", message.name));
    }
    for (const Message& message : bus.messages) {
      const Field given = field["messages"][message.name];
      if (topologies_[index]) {
        if (message.node == message.to) given["to"].fail("must not be the station that sends it");
        if (const std::string fault = route_fault(*topologies_[index], bus.name, message); !fault.empty())
          given.fail(fault);
      } else if (const std::string fault = identifiers.fault(message); !fault.empty()) {
        (given ? given["id"] : field["dbc"]).fail(fault);
      }
      identifiers.add(message);
    }
  }

  void check_drops(std::size_t index) const {
    const BusSpec& bus = scenario_.buses[index];
    for (const BusFaults::Drop& drop : bus.config.faults.drops) {
      if (identifiers_[index].has(drop.id)) continue;
      scenario_.warnings.push_back(
          fmt::format("bus {}: 'drop' names identifier {:#x}, which nobody sends", bus.name, drop.id));
      return;
    }
  }

  [[nodiscard]] const Message* reserver_of(const Message& frame, const std::vector<std::size_t>& buses) const {
    for (const std::size_t bus : buses) {
      const std::vector<Message>& reserved = scenario_.buses[bus].reserved;
      if (const auto found = std::ranges::find(reserved, frame.address(), &Message::address); found != reserved.end())
        return &*found;
    }
    return nullptr;
  }

  void place_frames(LoopSpec& loop) {
    Placement& placement = loop.config.placement;
    const Field field = platform_of(loop)["first_id"];
    const std::vector<std::size_t> buses = scenario_.buses_of(loop);
    const LoopFormat format = loop_format(loop.config, scenario_.wiring_of(loop));
    std::vector<Message> frames(format.frames().begin(), format.frames().end());
    const auto count = static_cast<std::uint32_t>(frames.size());
    const auto span = [&] {
      return fmt::format("the loop's {} frames take {:#x} to {:#x}", count, placement.first_id,
                         placement.first_id + count - 1);
    };

    for (std::uint32_t part = 0; part < count;) {
      frames[part].id = placement.first_id + part;
      std::string fault;
      for (const std::size_t bus : buses) fault = fault.empty() ? identifiers_[bus].fault(frames[part]) : fault;
      if (const Message* owner = reserver_of(frames[part], buses); owner != nullptr && fault.empty()) {
        fault = fmt::format("identifier {:#x} belongs to {} in the database", owner->id, owner->name);
        if (!loop.automatic_id) loop.warnings.push_back("its " + std::exchange(fault, ""));
      }
      if (fault.empty()) {
        ++part;
      } else if (loop.automatic_id) {
        placement.first_id += std::exchange(part, 0) + 1;
      } else {
        field.fail(fmt::format("{}, and {}", span(), fault));
      }
    }
    for (const std::size_t bus : buses) {
      const std::uint32_t largest_id = protocol_of(scenario_.buses[bus].config).largest_id(placement.extended);
      if (frames.back().id > largest_id) {
        field.fail(fmt::format("{}, beyond the largest identifier; start lower{}", span(),
                               largest_id < largest_message_id ? ", or add 'extended: true'" : ""));
      }
      for (const Message& frame : frames) identifiers_[bus].add(frame);
    }
  }

  Scenario& scenario_;
  std::vector<Identifiers> identifiers_;                       ///< by bus
  std::vector<std::optional<ethernet::Topology>> topologies_;  ///< of those that are networks
};

}  // namespace

void check_buses(Scenario& scenario) { BusCheck(scenario).run(); }

}  // namespace attensim
