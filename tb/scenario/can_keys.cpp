// What only a CAN bus has: real nodes, and a log to replay.

#include <attensim/io/errors.hpp>
#include <attensim/io/text_file.hpp>
#include <attensim/scenario/candump.hpp>
#include <attensim/scenario/declarations.hpp>
#include <attensim/scenario/keywords.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

void declare_node(Keys& keys, BusNode& node) {
  keys.add("queue", as::choice(node.queue, keywords::node_queues), "The order in which its frames get a mailbox");
  keys.add("mailboxes", as::integer(node.mailboxes, 1, 1024), "How many of its frames compete at a time")
      .by_default("as many as it takes, or one behind a FIFO")
      .written_if(node.mailboxes > 0);
}

struct LogSource {
  std::string file;
  std::string interface;
  std::string log;
};

void declare_log_source(Keys& keys, LogSource& source) {
  keys.add("log", as::text(source.log), "The lines of the log itself, as scenario.json has them");
  keys.add("file", as::text(source.file), "A log, as 'candump -l' writes it")
      .needed_if([&] { return source.log.empty(); }, "drive.log");
  keys.add("interface", as::text(source.interface), "Whose frames to take").by_default("the only one");
}

CanLog load_log(const Field& field, const LogSource& source, const Origin& origin, Nanoseconds duration) try {
  if (!source.log.empty()) return parse_candump(source.log, "log", source.interface, duration);
  const std::filesystem::path path = origin.folder / source.file;
  return parse_candump(read_text(path), path, source.interface, duration);
} catch (const InputError& error) {
  field.fail(error.what());
}

void read_log(const Field& field, BusSpec& bus, const Origin& origin, Scenario& scenario) {
  if (!protocol_of(bus.config).uses_bus_key("replay")) field.fail("only a CAN bus can replay a log");
  LogSource source;
  if (field.is(Node::Kind::map)) {
    Keys([&](Keys& keys) { declare_log_source(keys, source); }).read(field);
    if (field["log"]) refuse_beside(field, {"file"}, "log");
  } else {
    source.file = field.text();
  }
  CanLog log = load_log(field, source, origin, scenario.duration);
  const Recording& recording = *(bus.recording = std::make_shared<const Recording>(std::move(log.recording)));
  if (std::ranges::any_of(recording.messages, &Message::fd) && !protocol_of(bus.config).has_fd_frames())
    field.fail("it has CAN FD frames, which a classic bus cannot carry; use 'protocol: can_fd'");
  for (const std::string& warning : log.warnings)
    scenario.assumptions.push_back(fmt::format("the log of bus {}: {}", bus.name, warning));
  if (const Nanoseconds last = recording.frames.back().time; last < scenario.duration - scenario.duration / 10)
    scenario.warnings.push_back(
        fmt::format("the log of bus {}: it has no frames after {}, and is not repeated", bus.name, rounded_time(last)));
}

}  // namespace

void declare_can_parts(Keys& keys, BusSpec& bus, const Origin& origin, Scenario& scenario) {
  const auto schema = [] {
    LogSource blank;
    return json_schema::either(json_schema::text(),
                               Keys([&](Keys& inner) { declare_log_source(inner, blank); }).schema());
  };

  keys.add("nodes", limited(as::named(bus.config.nodes, &BusNode::name, declare_node), 256),
           "CAN controllers with a FIFO or few mailboxes, by name; any other sender has an ideal queue")
      .only_if([&] { return protocol_of(bus.config).uses_bus_key("nodes"); })
      .written_if(!bus.config.nodes.empty());
  keys.add("replay",
           {[&](const Field& field) { read_log(field, bus, origin, scenario); },
            [&] {
              return bus.recording ? Json{{"log", format_candump(*bus.recording)}} : Json();
            },
            schema},
           "A candump log, as background traffic");
}

}  // namespace attensim
