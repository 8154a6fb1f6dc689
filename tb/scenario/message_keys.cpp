#include <attensim/bus/ethernet/topology.hpp>
#include <attensim/bus/protocol.hpp>
#include <attensim/io/text.hpp>
#include <attensim/scenario/declarations.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace attensim {
namespace {

constexpr int longest_message = 65'536;

int most_bytes(const Message& message, const BusProtocol& protocol) {
  return std::min(protocol.most_bytes(message.fd), longest_message);
}

Value as_data(std::optional<std::vector<std::uint8_t>>& data) {
  return {[&](const Field& field) { data = field.parsed(parse_hex_bytes); },
          [&] { return data ? Json(fmt::format("{:02x}", fmt::join(*data, ""))) : Json(); },
          json_schema::number_or_text};
}

Value as_length(Message& message, const BusProtocol& protocol) {
  return {
      [&](const Field& field) { message.bytes = static_cast<int>(field.integer(0, most_bytes(message, protocol))); },
      [&] { return Json(message.bytes); }, [] { return json_schema::integer(0, longest_message); }};
}

void take_length_from_data(Message& message, const BusProtocol& protocol) {
  if (message.data)
    message.bytes = static_cast<int>(std::min<std::size_t>(message.data->size(), most_bytes(message, protocol)));
}

void fit_into_frame(const Field& field, Message& message, const BusProtocol& protocol) {
  if (message.data && std::ssize(*message.data) != message.bytes) {
    field["data"].fail(
        fmt::format("it has {}, and the frame has {}", counted(std::ssize(*message.data), "byte"), message.bytes));
  }
  if (message.frame_bytes > 0 && message.bytes + ethernet::header_bytes > message.frame_bytes)
    field["frame_bytes"].fail(fmt::format("its data and header take {}", message.bytes + ethernet::header_bytes));
  message.bytes = protocol.padded(message.bytes);
  if (message.data) message.data->resize(message.bytes);
}

/// An entry without an identifier amends the database's message of its name. Returns whether there is one.
bool start_from_database(const Field& map, Message& message, const Carrier& bus) {
  const auto name_of = [](const DbcMessage& entry) -> const std::string& { return entry.message.name; };
  const auto known = std::ranges::find(bus.database, message.name, name_of);
  if (map.has("id") || bus.kind.is_switched) return false;
  if (known == bus.database.end()) {
    if (map.has("from")) map["id"].fail("this key is needed, unless the bus is to have 'protocol: ethernet'");
    if (bus.database.empty()) return false;
    std::vector<std::string_view> names(bus.database.size());
    std::ranges::transform(bus.database, names.begin(), name_of);
    const std::string advice = suggestion(message.name, names);
    map["id"].fail("this key is needed, as the database has no message of this name" +
                   (advice.ends_with('?') ? "; " + advice : ""));
  }
  if (!known->fault.empty()) map.fail("the database's message cannot be sent, as " + known->fault);
  message = known->message;
  if (message.fd && bus.kind.fd_frames == FdFrames::refused)
    map.fail("the database has it as a CAN FD frame; use 'protocol: can_fd'");
  message.fd = message.fd && bus.kind.has_fd_frames();
  if (!map.has("bytes") && message.bytes > most_bytes(message, *bus.protocol))
    map.fail(fmt::format("the database gives it {} bytes, which no one frame holds; give 'bytes' too", message.bytes));
  return true;
}

void declare_addressing(Keys& keys, Message& message, const Carrier& bus) {
  const auto add = [&](std::string_view name, Value value, std::string_view help) -> Key& {
    return keys.add(name, std::move(value), help).only_if([&, name] { return bus.kind.uses_message_key(name); });
  };
  const auto always = [] { return true; };

  add("node", as::name(message.node), "The one of the bus's 'nodes' that sends it")
      .by_default("one with an ideal queue")
      .then([&](const Field& node) { find_named(node, bus.nodes, "bus's nodes"); });
  add("from", as::name(message.node), "The station that sends it").needed_if(always, "camera");
  add("to", as::name(message.to), "The station that it is for").needed_if(always, "ecu");
  add("pcp", as::integer(message.pcp, 0, ethernet::classes - 1), "Its class on Ethernet; larger is more urgent");
  add("frame_bytes", as::integer(message.frame_bytes, ethernet::shortest_frame, ethernet::longest_frame),
      "The length of its frames, with header, tag and FCS")
      .by_default("what its 'bytes' need")
      .written_if(message.frame_bytes > 0);
  add("burst", as::integer(message.burst, 1, 10'000), "How many frames it sends at each release");
}

}  // namespace

void declare_message(Keys& keys, Message& message, const Carrier& bus) {
  const auto is_known = std::make_shared<bool>(false);
  keys.next([&, is_known](const Field& map) { *is_known = start_from_database(map, message, bus); });
  declare_timing(keys, message.timing, true);
  declare_addressing(keys, message, bus);
  keys.add("soft_deadline", as::boolean(message.soft_deadline), "Whether a miss is a warning, and not a failure")
      .by_default("true where no deadline is stated, on Ethernet or a bus that carries a loop", [&](const Field& map) {
        message.soft_deadline = (bus.carries_loop || bus.kind.is_switched) && !map.has("deadline");
      });
  keys.add("id", as::integer(message.id, 0, largest_message_id), "The identifier; smaller is more urgent")
      .needed_if([&, is_known] { return !bus.kind.is_switched && !*is_known; }, "0x80")
      .by_default("that of the database's message with this name; none is needed on Ethernet")
      .read_last()
      .then([&](const Field& id) {
        if (message.id > bus.kind.largest_id(message.extended))
          id.fail(fmt::format("{:#x} does not fit in 11 bits; stay below 0x800, or add 'extended: true'", message.id));
      });
  keys.add("extended", as::boolean(message.extended), "Whether the identifier has 29 bits");
  keys.add("fd", as::boolean(message.fd), "Whether it is a CAN FD frame")
      .by_default("true", [&, is_known] { message.fd = message.fd || !*is_known; })
      .only_if([&] { return bus.kind.uses_message_key("fd"); });
  keys.add("bit_rate_switch", as::boolean(message.bit_rate_switch), "Whether an FD frame's data go at the data bitrate")
      .written_if(bus.kind.uses_message_key("bit_rate_switch"));
  keys.add("bytes", as_length(message, *bus.protocol), "The length of the data; CAN FD pads it to a valid one")
      .needed_if([&, is_known] { return !message.data && message.frame_bytes == 0 && !*is_known; }, "8")
      .by_default("the length of 'data'", [&] { take_length_from_data(message, *bus.protocol); })
      .read_last();
  keys.add("data", as_data(message.data), "Pairs of hexadecimal digits, such as \"00ff\"").by_default("seeded random");
  keys.finally([&](const Field& map) { fit_into_frame(map, message, *bus.protocol); });
}

}  // namespace attensim
