#include <attensim/bus/protocol.hpp>
#include <attensim/scenario/declarations.hpp>
#include <attensim/scenario/keywords.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

/// The protocol is made when the value is used, as only then are its settings known.
Value as_messages(BusSpec& bus, bool carries_loop, const std::shared_ptr<const BusDatabase>& database) {
  const auto messages = [&bus, carries_loop, database] {
    const Carrier carrier{protocol_of(bus.config), make_protocol(bus.config), carries_loop, bus.config.nodes,
                          database->content.messages};
    return as::named(bus.messages, &Message::name,
                     [carrier](Keys& keys, Message& message) { declare_message(keys, message, carrier); });
  };
  return {[messages](const Field& field) { messages().read(field); }, [messages] { return messages().write(); },
          [messages] { return messages().schema(); }};
}

/// An idle slot is null in the scenario, and an empty name here.
Value as_slots(std::vector<std::string>& slots) {
  const auto read = [&](const Field& field) {
    for (const Field& owner : field.items()) slots.push_back(owner ? owner.text() : "");
  };
  const auto write = [&] {
    Json list = Json::array();
    for (const std::string& owner : slots) list.push_back(owner.empty() ? Json() : Json(owner));
    return list;
  };
  return {read, write, [] { return json_schema::list(json_schema::nullable(json_schema::text())); }};
}

Nanoseconds shortest_slot(const BusConfig& config) {
  const ProtocolKind& kind = protocol_of(config);
  return kind.has_slots() ? kind.shortest_slot(config) : 0;
}

void check_slot(const Field& field, const BusConfig& config) {
  if (const Nanoseconds frame = shortest_slot(config); config.slot < frame) {
    field.fail(fmt::format("a frame of {} bytes takes {}; lengthen the slot, or lower slot_bytes", config.slot_bytes,
                           format_time(frame)));
  }
  if (config.slot > 3600 * second) field.fail("a slot is at most 1 h");
}

/// Every bus accepts them all, so that --set can switch protocols. Only those that its own uses are written.
void declare_protocol_settings(Keys& keys, BusConfig& config) {
  const auto add = [&](std::string_view name, Value value, std::string_view help) -> Key& {
    return keys.add(name, std::move(value), help).written_if(protocol_of(config).uses_bus_key(name));
  };

  add("clock", as::frequency(config.clock), "The clock of an on-chip bus");
  add("width", as::integer(config.width, 1, 4096), "The bits that an on-chip bus moves in a cycle");
  add("arbitration", as::choice(config.arbitration, keywords::arbitrations), "Who goes first on an on-chip bus");
  add("bitrate", as::bitrate(config.bitrate), "The speed of a serial bus")
      .by_default("500 kbit/s, and 100 Mbit/s on Ethernet",
                  [&] { config.bitrate = protocol_of(config).usual_bitrate; });
  add("stuffing", as::choice(config.stuffing, keywords::stuffings), "How CAN's stuff bits are counted");
  add("data_bitrate", as::bitrate(config.data_bitrate), "The speed of a CAN FD frame's data phase")
      .by_default("2 Mbit/s, or the bitrate if that is more",
                  [&] { config.data_bitrate = std::max(2e6, config.bitrate); })
      .then([&](const Field& field) {
        if (config.data_bitrate < config.bitrate) field.fail("must not be below the bitrate");
      });
  add("slot", as::positive_time(config.slot), "The length of a TDMA slot")
      .by_default("one full frame",
                  [&](const Field& bus) {
                    config.slot = shortest_slot(config);
                    check_slot(bus["slot"], config);
                  })
      .then([&](const Field& slot) { check_slot(slot, config); })
      .read_last();
  add("slot_bytes", as::integer(config.slot_bytes, 2, 4096), "The most data in a TDMA frame");
  add("overhead_bits", as::integer(config.overhead_bits, 1, 65'536), "The bits of a TDMA frame beside its data");
  add("slots", as_slots(config.slots), "The message or loop that owns each slot of the TDMA cycle, or null")
      .by_default("one for each sender");
}

void declare_outage(Keys& keys, BusFaults::Outage& outage) {
  keys.add("from", as::time(outage.from), "When it begins").needed("2 s");
  keys.add("to", as::time(outage.to), "When it ends").needed("2.5 s").then([&](const Field& to) {
    if (outage.to <= outage.from) to.fail("must be after 'from'");
  });
}

void declare_drop(Keys& keys, BusFaults::Drop& drop) {
  keys.add("id", as::integer(drop.id, 0, largest_message_id), "The frame's identifier").needed("0x100");
  keys.add("nth", as::integer(drop.nth, 1, never), "Which of the frames with that identifier, from 1").needed("3");
}

void declare_faults(Keys& keys, BusConfig& config) {
  BusFaults& faults = config.faults;
  keys.add("loss", as::share(faults.loss), "The share of frames that are sent and reach nobody");
  keys.add("error_rate", as::share(faults.error_rate), "The share of attempts that a CAN error frame cuts short")
      .only_if([&] { return protocol_of(config).uses_bus_key("error_rate"); });
  keys.add("outages", as::list(faults.outages, declare_outage), "Spans of time in which frames are lost");
  keys.add("drop", as::list(faults.drops, declare_drop), "Particular frames to lose");
}

}  // namespace

void declare_bus(Keys& keys, BusSpec& bus, const Origin& origin, Scenario& scenario) {
  const bool carries_loop = origin.buses_with_loops.contains(bus.name);
  const auto database = std::make_shared<BusDatabase>();

  keys.add("protocol", as::keyword(bus.config.protocol, selectable_protocols()), "The kind of bus");
  declare_protocol_settings(keys, bus.config);
  declare_network(keys, bus.config);
  declare_can_parts(keys, bus, origin, scenario);
  declare_faults(keys, bus.config);
  keys.add("dbc", as_database(*database, bus, origin), "A CAN database, whose periodic messages are added");
  keys.add("messages", as_messages(bus, carries_loop, database), "Periodic messages, by name").read_last();
  keys.finally([&, carries_loop, database](const Field& map) {
    if (map["dbc"]) import_database(map, *database, bus, carries_loop, scenario);
  });
}

}  // namespace attensim
