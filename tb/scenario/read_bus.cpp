#include <attensim/bus/can_frame.hpp>
#include <attensim/bus/protocol.hpp>
#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/io/text_file.hpp>
#include <attensim/scenario/dbc.hpp>
#include <attensim/scenario/keywords.hpp>
#include <attensim/scenario/readers.hpp>

#include <fmt/format.h>

#include <charconv>

namespace attensim {
namespace {

std::vector<std::uint8_t> parse_hex_bytes(std::string_view text) {
  const std::string digits = replaced(text, " ", "");
  std::vector<std::uint8_t> bytes(digits.size() / 2);
  bool valid = digits.size() % 2 == 0;
  for (std::size_t i = 0; valid && i < bytes.size(); ++i) {
    const char* pair = &digits[2 * i];
    valid = std::from_chars(pair, pair + 2, bytes[i], 16).ptr == pair + 2;
  }
  if (!valid) throw ValueError(fmt::format("{} is not pairs of hexadecimal digits, such as \"00ff\"", in_quotes(text)));
  return bytes;
}

void read_identifier(const Field& field, const BusConfig& bus, Message& message) {
  if (const Field extended = field["extended"]) message.extended = extended.boolean();
  const Field id = field["id"];
  message.id = static_cast<std::uint32_t>(id.required("0x80").integer(0, can::largest_extended_id));
  if (is_can(bus) && !message.extended && message.id > can::largest_standard_id) {
    id.fail(fmt::format("{:#x} does not fit in 11 bits; stay below 0x800, or add 'extended: true'", message.id));
  }
}

Message read_message(const Field& field, const BusConfig& bus, const BusProtocol& protocol, bool carries_loop) {
  field.allow_keys({"id", "extended", "fd", "bit_rate_switch", "bytes", "period", "offset", "deadline", "soft_deadline",
                    "jitter", "start", "stop", "data"});
  Message message{.name = field.key(), .timing = read_timing(field)};
  read_identifier(field, bus, message);
  message.fd = bus.protocol == "can_fd" && (!field["fd"] || field["fd"].boolean());
  if (const Field switches = field["bit_rate_switch"]) message.bit_rate_switch = switches.boolean();
  message.soft_deadline =
      field["soft_deadline"] ? field["soft_deadline"].boolean() : !field["deadline"] && carries_loop;

  if (const Field data = field["data"]) message.data = data.parsed(parse_hex_bytes);
  const Field bytes = field["bytes"];
  const int most = std::min(protocol.most_bytes(message.fd), 65'536);
  if (bytes || !message.data) {
    message.bytes = static_cast<int>(bytes.required("8").integer(0, most));
  } else {
    message.bytes = static_cast<int>(std::min<std::size_t>(message.data->size(), most));
  }
  if (message.data && std::ssize(*message.data) != message.bytes) {
    field["data"].fail(
        fmt::format("it has {}, and the frame has {}", counted(std::ssize(*message.data), "byte"), message.bytes));
  }
  message.bytes = protocol.padded(message.bytes);
  if (message.data) message.data->resize(message.bytes);
  return message;
}

/// An entry under `messages` replaces the database's message of the same name.
void add_database(const Field& field, const std::filesystem::path& path, bool carries_loop, BusSpec& bus,
                  std::vector<std::string>& notes) {
  const auto protocol = make_protocol(bus.config);
  std::vector<DbcMessage> database;
  try {
    database = parse_dbc(read_text(path), path);
  } catch (const InputError& error) {
    field.fail(error.what());
  }
  if (database.empty()) field.fail(path.string() + " defines no messages");

  const auto own_messages = std::ssize(bus.messages);
  int silent = 0;
  for (auto& [message, line] : database) {
    if (std::ranges::count(std::span(bus.messages).first(own_messages), message.name, &Message::name) > 0) continue;
    if (message.timing.period == 0) {
      ++silent;
      continue;
    }
    const auto fail = [&, at = line, &name = message.name](const std::string& cause) {
      field.fail(fmt::format("{}:{}: {} {}", path.string(), at, name, cause));
    };
    if (message.fd && bus.config.protocol == "can")
      fail("is a CAN FD frame, which a classic bus cannot carry; use 'protocol: can_fd'");
    message.fd = message.fd && bus.config.protocol == "can_fd";
    if (message.bytes > protocol->most_bytes(message.fd))
      fail(fmt::format("has {} bytes, and a frame holds {}", message.bytes, protocol->most_bytes(message.fd)));
    message.bytes = protocol->padded(message.bytes);
    message.soft_deadline = carries_loop;
    bus.messages.push_back(message);
  }
  notes.push_back(fmt::format("{}: {} of its {} {} no cycle time and so {} not sent", path.string(), silent,
                              counted(std::ssize(database), "message"), silent == 1 ? "has" : "have",
                              silent == 1 ? "is" : "are"));
}

void read_slots(const Field& field, BusConfig& config) {
  if (const Field bytes = field["slot_bytes"]) config.slot_bytes = static_cast<int>(bytes.integer(2, 4096));
  if (const Field bits = field["overhead_bits"]) config.overhead_bits = static_cast<int>(bits.integer(1, 65'536));
  const Nanoseconds frame = time_for(config.overhead_bits + 8 * config.slot_bytes, config.bitrate);
  config.slot = field["slot"] ? field["slot"].positive_time() : frame;
  if (config.protocol == "tdma" && config.slot < frame) {
    field["slot"].fail(fmt::format("a frame of {} bytes takes {}; lengthen the slot, or lower slot_bytes",
                                   config.slot_bytes, format_time(frame)));
  }
  if (config.slot > 3600 * second) field["slot"].fail("a slot is at most 1 h");
  for (const Field& owner : field["slots"].items()) config.slots.push_back(owner ? owner.text() : "");
}

BusFaults read_faults(const Field& field, const BusConfig& config) {
  BusFaults faults;
  if (const Field loss = field["loss"]) faults.loss = loss.share();
  if (const Field rate = field["error_rate"]; rate && is_can(config)) faults.error_rate = rate.share();
  for (const Field& outage : field["outages"].items()) {
    outage.allow_keys({"from", "to"});
    faults.outages.push_back({outage["from"].required("2 s").time(), outage["to"].required("2.5 s").time()});
    if (faults.outages.back().to <= faults.outages.back().from) outage["to"].fail("must be after 'from'");
  }
  for (const Field& drop : field["drop"].items()) {
    drop.allow_keys({"id", "nth"});
    faults.drops.push_back(
        {static_cast<std::uint32_t>(drop["id"].required("0x100").integer(0, can::largest_extended_id)),
         drop["nth"].required("3").integer(1, never)});
  }
  return faults;
}

BusConfig read_bus_config(const Field& field) {
  BusConfig config;
  if (const Field protocol = field["protocol"]) {
    std::vector<std::string_view> names = bus_protocols().names();
    std::erase(names, "ideal");  // a loop without a bus has that
    config.protocol = protocol.keyword(names);
  }
  if (const Field bitrate = field["bitrate"]) config.bitrate = bitrate.parsed(parse_bitrate);
  if (const Field stuffing = field["stuffing"]) config.stuffing = stuffing.choice(keywords::stuffings);

  const Field data_bitrate = field["data_bitrate"];
  config.data_bitrate = data_bitrate ? data_bitrate.parsed(parse_bitrate) : std::max(2e6, config.bitrate);
  if (config.data_bitrate < config.bitrate) data_bitrate.fail("must not be below the bitrate");
  read_slots(field, config);
  if (const Field clock = field["clock"]) config.clock = clock.parsed(parse_frequency);
  if (const Field width = field["width"]) config.width = static_cast<int>(width.integer(1, 4096));
  if (const Field arbitration = field["arbitration"]) config.arbitration = arbitration.choice(keywords::arbitrations);
  config.faults = read_faults(field, config);
  return config;
}

}  // namespace

BusSpec read_bus(const Field& field, bool carries_loop, const std::filesystem::path& folder,
                 std::vector<std::string>& notes) {
  field.allow_keys({"protocol", "bitrate", "data_bitrate", "stuffing", "slot", "slots", "slot_bytes", "overhead_bits",
                    "clock", "width", "arbitration", "loss", "error_rate", "outages", "drop", "dbc", "messages"});
  BusSpec bus{.name = field.key(), .config = read_bus_config(field)};
  const BusConfig& config = bus.config;
  const auto protocol = make_protocol(config);
  for (const Field& message : field["messages"].named_entries())
    bus.messages.push_back(read_message(message, config, *protocol, carries_loop));
  if (const Field dbc = field["dbc"]) add_database(dbc, folder / dbc.text(), carries_loop, bus, notes);
  return bus;
}

}  // namespace attensim
