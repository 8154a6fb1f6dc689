// What a CAN database adds to a bus. Whatever has to be assumed about the file becomes a warning.

#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/io/text_file.hpp>
#include <attensim/scenario/declarations.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

void declare_database_source(Keys& keys, BusDatabase& database) {
  static const Registry<bool> paces{{"cycle_time", false}, {"minimum_gap", true}};
  keys.add("file", as::text(database.file), "A CAN database").needed("body.dbc");
  keys.add("default_period", as::positive_time(database.default_period), "For its messages that have no cycle time")
      .by_default("none, and they are not sent");
  keys.add("events", as::choice(database.sends_at_gaps, paces), "How often messages that events trigger are sent");
}

/// "a, b and 3 more"
std::string some_of(std::vector<std::string> names) {
  constexpr std::size_t most_shown = 3;
  if (names.size() > most_shown + 1) {
    names[most_shown] = fmt::format("{} more", names.size() - most_shown);
    names.resize(most_shown + 1);
  }
  return listed_with_and(names);
}

class DatabaseImport {
 public:
  DatabaseImport(Field field, const BusDatabase& database, BusSpec& bus, Scenario& scenario)
      : field_(std::move(field)),
        database_(database),
        bus_(bus),
        scenario_(scenario),
        protocol_(make_protocol(bus.config)) {}

  void run(bool carries_loop) {
    const auto own_messages = std::ssize(bus_.messages);
    for (const DbcMessage& entry : database_.content.messages) {
      if (std::ranges::count(std::span(bus_.messages).first(own_messages), entry.message.name, &Message::name) > 0)
        continue;
      if (!entry.fault.empty()) {
        scenario_.notes.push_back(fmt::format("{}:{}: {} is left out, as {}", database_.file, entry.line,
                                              in_quotes(entry.message.name), entry.fault));
      } else if (const Nanoseconds period = period_of(entry); period > 0) {
        Message& message = bus_.messages.emplace_back(entry.message);
        message.timing.deadline = message.timing.period = period;
        message.soft_deadline = carries_loop;
        fit_to_bus(entry, message);
      } else {
        bus_.reserved.push_back(entry.message);
      }
    }
    report();
  }

 private:
  void assume(const std::string& assumption, const DbcMessage& entry) {
    assumptions_[assumption].push_back(entry.message.name);
  }

  Nanoseconds period_of(const DbcMessage& entry) {
    const Nanoseconds cycle = entry.message.timing.period > 0 ? entry.message.timing.period : database_.default_period;
    if (entry.is_triggered && database_.sends_at_gaps && entry.minimum_gap > 0)
      return std::min(entry.minimum_gap, cycle > 0 ? cycle : never);
    if (cycle == 0) ++silent_;
    if (entry.is_triggered && database_.sends_at_gaps) {
      assume("the events of {} are left out, for lack of a minimum gap", entry);
    } else if (entry.is_triggered) {
      assume("the events of {} are left out; 'events: minimum_gap' sends them as often as they may come", entry);
    }
    return cycle;
  }

  void fit_to_bus(const DbcMessage& entry, Message& message) {
    const ProtocolKind& kind = protocol_of(bus_.config);
    const auto fail = [&](const std::string& cause) {
      field_.fail(fmt::format("{}:{}: {} {}", database_.file, entry.line, message.name, cause));
    };
    if (entry.needs_transport()) {
      const int frames = 1 + (message.bytes + 6) / 7;
      message.timing.deadline = message.timing.period = (message.timing.period + frames - 1) / frames;
      message.bytes = 8;
      assume(
          "J1939's transport of {} is taken as an announcement and a frame for each 7 bytes, evenly spaced and with "
          "the message's own identifier",
          entry);
    }
    if (message.fd && kind.fd_frames == FdFrames::refused)
      fail("is a CAN FD frame, which a classic bus cannot carry; use 'protocol: can_fd'");
    message.fd = message.fd && kind.has_fd_frames();
    if (message.bytes > protocol_->most_bytes(message.fd))
      fail(fmt::format("has {} bytes, and a frame holds {}", message.bytes, protocol_->most_bytes(message.fd)));
    message.bytes = protocol_->padded(message.bytes);
  }

  void report() const {
    const std::string file = std::filesystem::path(database_.file).filename();
    const auto messages = std::ssize(database_.content.messages);
    const bool is_one = silent_ == 1 || messages == 1;
    (silent_ > 0 ? scenario_.assumptions : scenario_.notes)
        .push_back(fmt::format("{}: {} of its {} {} no cycle time and so {} not sent{}", file, silent_,
                               counted(messages, "message"), is_one ? "has" : "have", is_one ? "is" : "are",
                               silent_ > 0 ? "; give a 'period' under 'messages', or a 'default_period'" : ""));
    for (const auto& [assumption, names] : assumptions_)
      scenario_.assumptions.push_back(fmt::format("{}: {}", file, replaced(assumption, "{}", some_of(names))));
  }

  Field field_;
  const BusDatabase& database_;
  BusSpec& bus_;
  Scenario& scenario_;
  std::unique_ptr<BusProtocol> protocol_;
  int silent_ = 0;
  std::map<std::string, std::vector<std::string>> assumptions_;  ///< each with a place for the names that it is about
};

/// The scenario's own wins.
void settle_bitrate(const Field& bus, const std::string& key, double stated, double& bitrate, const std::string& file,
                    Scenario& scenario) {
  const bool given = bus.has(key);
  if (!given && stated > 0) bitrate = stated;
  if (stated == bitrate || (given && stated == 0)) return;
  scenario.assumptions.push_back(
      fmt::format("{}: it states {}, and the {} is {}", file, stated > 0 ? format_rate(stated, "bit/s") : "no rate",
                  given ? "scenario's " + key : key + " that is assumed", format_rate(bitrate, "bit/s")));
}

}  // namespace

Value as_database(BusDatabase& database, BusSpec& bus, const Origin& origin) {
  const auto read = [&](const Field& field) {
    if (protocol_of(bus.config).is_switched)
      field.fail("a CAN database does not say where its messages go on Ethernet");
    if (field.is(Node::Kind::map)) {
      Keys([&](Keys& keys) { declare_database_source(keys, database); }).read(field);
    } else {
      database.file = field.text();
    }
    database.file = origin.folder / database.file;
    try {
      database.content = parse_dbc(read_text(database.file), database.file);
    } catch (const InputError& error) {
      field.fail(error.what());
    }
    if (database.content.messages.empty()) field.fail(database.file + " defines no messages");
    for (DbcMessage& entry : database.content.messages) {
      if (std::ranges::count(bus.config.nodes, entry.message.node, &BusNode::name) == 0) entry.message.node.clear();
    }
  };
  return {read, {}, [] {
            BusDatabase blank;
            return json_schema::either(json_schema::text(),
                                       Keys([&](Keys& keys) { declare_database_source(keys, blank); }).schema());
          }};
}

void import_database(const Field& map, const BusDatabase& database, BusSpec& bus, bool carries_loop,
                     Scenario& scenario) {
  BusConfig& config = bus.config;
  const std::string file = std::filesystem::path(database.file).filename();
  if (protocol_of(config).broadcasts)
    settle_bitrate(map, "bitrate", database.content.bitrate, config.bitrate, file, scenario);
  const auto switches_rate = [](const DbcMessage& entry) { return entry.message.fd && entry.message.bit_rate_switch; };
  if (protocol_of(config).has_fd_frames() &&
      (database.content.data_bitrate > 0 || std::ranges::any_of(database.content.messages, switches_rate)))
    settle_bitrate(map, "data_bitrate", database.content.data_bitrate, config.data_bitrate, file, scenario);
  config.data_bitrate = std::max(config.data_bitrate, config.bitrate);
  DatabaseImport(map["dbc"], database, bus, scenario).run(carries_loop);
}

}  // namespace attensim
