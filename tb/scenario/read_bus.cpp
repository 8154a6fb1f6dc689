#include <attensim/bus/can_frame.hpp>
#include <attensim/bus/protocol.hpp>
#include <attensim/io/text.hpp>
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
  field.allow_keys(
      {"id", "extended", "bytes", "period", "offset", "deadline", "soft_deadline", "jitter", "start", "stop", "data"});
  Message message{.name = field.key(), .timing = read_timing(field)};
  read_identifier(field, bus, message);
  message.soft_deadline =
      field["soft_deadline"] ? field["soft_deadline"].boolean() : !field["deadline"] && carries_loop;

  if (const Field data = field["data"]) message.data = data.parsed(parse_hex_bytes);
  const Field bytes = field["bytes"];
  const int most = protocol.most_bytes(message.fd);
  if (bytes || !message.data) {
    message.bytes = static_cast<int>(bytes.required("8").integer(0, most));
  } else {
    message.bytes = static_cast<int>(std::min<std::size_t>(message.data->size(), most));
  }
  if (message.data && std::ssize(*message.data) != message.bytes) {
    field["data"].fail(
        fmt::format("it has {}, and the frame has {}", counted(std::ssize(*message.data), "byte"), message.bytes));
  }
  return message;
}

}  // namespace

BusSpec read_bus(const Field& field, bool carries_loop, const std::filesystem::path& /*folder*/,
                 std::vector<std::string>& /*notes*/) {
  field.allow_keys({"protocol", "bitrate", "stuffing", "messages"});
  BusSpec bus{.name = field.key()};
  BusConfig& config = bus.config;
  if (const Field protocol = field["protocol"]) {
    std::vector<std::string_view> names = bus_protocols().names();
    std::erase(names, "ideal");  // a loop without a bus has that
    config.protocol = protocol.keyword(names);
  }
  if (const Field bitrate = field["bitrate"]) config.bitrate = bitrate.parsed(parse_bitrate);
  if (const Field stuffing = field["stuffing"]) config.stuffing = stuffing.choice(keywords::stuffings);

  const auto protocol = make_protocol(config);
  for (const Field& message : field["messages"].named_entries())
    bus.messages.push_back(read_message(message, config, *protocol, carries_loop));
  return bus;
}

}  // namespace attensim
