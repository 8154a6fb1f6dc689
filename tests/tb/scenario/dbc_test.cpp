#include "support/program.hpp"

#include <attensim/core/random.hpp>
#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/scenario/dbc.hpp>

using namespace attensim;
using namespace attensim::test;

namespace {

std::string sample_database() { return slurp(source_path("tests/data/rover.dbc")); }

std::string dbc_error(const std::string& from, const std::string& to) {
  try {
    parse_dbc(replaced(sample_database(), from, to), "r.dbc");
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

Words on_fd_with(const fs::path& dbc) {
  return {"buses.can0={protocol: can_fd, bitrate: 500 kbit/s, dbc: '" + dbc.string() + "'}", "duration=2"};
}

/// One second of a bus with this database, and those further keys.
Run run_on(const std::string& database, const Words& overrides = {}) {
  const Json bus{{"dbc", {{"file", scratch_file("b.dbc", database)}}}};
  return Run(scratch_file("s.json", Json{{"duration", 1}, {"buses", {{"b", bus}}}}.dump()), overrides, "csv,report");
}

std::string cyclic(const std::string& id, const std::string& name, int bytes, int milliseconds) {
  return "BO_ " + id + " " + name + ": " + std::to_string(bytes) + " Ecu\nBA_ \"GenMsgCycleTime\" BO_ " + id + " " +
         std::to_string(milliseconds) + ";\n";
}

std::string kept_warnings(const Run& run) { return run.json("summary.json")["warnings"].dump(); }

}  // namespace

BOOST_AUTO_TEST_SUITE(dbc_files)

BOOST_AUTO_TEST_CASE(flags_lengths_and_cycle_times_are_read) {
  const std::vector<DbcMessage> database = parse_dbc(sample_database(), "r.dbc").messages;
  BOOST_REQUIRE(database.size() == 4U);
  const auto fields = [&](int index) {
    const Message& message = database[index].message;
    return std::tuple(message.name, static_cast<int>(message.id), message.extended, message.bytes, message.fd,
                      message.bit_rate_switch, message.timing.period);
  };
  BOOST_TEST((fields(0) == std::tuple("Wheels", 0x90, false, 8, false, true, 5 * millisecond)));
  BOOST_TEST((fields(1) == std::tuple("Battery", 0x18FF0001, true, 4, false, true, 100 * millisecond)));
  BOOST_TEST((fields(2) == std::tuple("Lidar", 0x200, false, 48, true, false, 12'500 * microsecond)));
  BOOST_TEST((fields(3) == std::tuple("Horn", 0x400, false, 1, false, true, 0)));
}

BOOST_AUTO_TEST_CASE(a_broken_line_is_reported_with_its_number) {
  BOOST_TEST(mentions(dbc_error("Wheels: 8", "Wheels 8"), "r.dbc:13: BO_: write it as"));
  BOOST_TEST(mentions(dbc_error("Wheels: 8", "Wheels: eight"), "r.dbc:13: BO_: 'eight' is not a number"));
  BOOST_TEST(mentions(dbc_error("0|16@1+ (0.01", "0|16 (0.01"), "r.dbc:14: SG_: write it as"));
  BOOST_TEST(mentions(dbc_error("\"m/s\"", "\"m/s"), "r.dbc:14: a quote is not closed"));
  BOOST_TEST(mentions(dbc_error("BO_ 512 Lidar", "B0_ 512 Lidar"), "r.dbc:19: 'B0_' does not start"));
  BOOST_TEST(
      mentions(dbc_error("BO_ 512 Lidar", "BO_ 144 Lidar"), "r.dbc:19: BO_: identifier 0x90 is also on line 13"));
  BOOST_TEST(mentions(dbc_error("144 5;", "144 -5;"), "r.dbc:35: BA_: '-5 ms' is negative"));
}

BOOST_AUTO_TEST_CASE(mutated_files_are_read_or_refused_and_never_crash) {
  RandomStream random(1, "dbc");
  const std::string original = sample_database();
  int refused = 0;
  constexpr int trials = 3000;
  for (int trial = 0; trial < trials; ++trial) {
    std::string text = original;
    const auto place = [&] { return static_cast<std::size_t>(random.between(0, std::ssize(text) - 1)); };
    const std::size_t at = place();
    if (trial % 3 == 0) text[at] = static_cast<char>(random.bits());
    if (trial % 3 == 1) text.erase(at, random.between(1, 400));
    if (trial % 3 == 2) text.insert(at, text.substr(place(), 12));
    try {
      for (const DbcMessage& entry : parse_dbc(text, "r.dbc").messages)
        BOOST_REQUIRE((entry.message.id < 1U << 29U && entry.message.timing.period >= 0));
    } catch (const InputError&) {
      ++refused;
    }
  }
  BOOST_TEST((refused > trials / 10 && refused < trials));
}

BOOST_AUTO_TEST_CASE(a_run_sends_the_cyclic_messages_and_counts_the_rest) {
  const fs::path saved_on_windows =
      scratch_file("rover.dbc", replaced(replaced(sample_database(), "\n", " \r\n"), "m/s", "\xB0\x43"));
  const Run run(example("reactor-mac-can"), on_fd_with(saved_on_windows));
  BOOST_TEST(mentions(run.err, "1 of its 4 messages has no cycle time"));
  BOOST_TEST(run.total("/buses/can0/messages/Lidar/frames") == 160);
  fs::remove(saved_on_windows);
  BOOST_TEST(slurp(Run(run.folder / "scenario.json").folder / "frames.csv") == slurp(run.folder / "frames.csv"));

  const Outcome classic =
      program({"design", example("reactor-mac-can"), "--set", "buses.can0={dbc: ../../tests/data/rover.dbc}"});
  BOOST_TEST(mentions(classic.err, "rover.dbc:19: Lidar is a CAN FD frame"));
}

BOOST_AUTO_TEST_CASE(the_files_bit_rate_is_used_unless_the_scenario_has_its_own) {
  const std::string database = cyclic("16", "Speed", 0, 10) + "BA_ \"Baudrate\" 125000;\n";
  const auto bit_time = [](const Run& run) {
    const CsvRow frame = run.table("frames.csv").at(0);
    return (frame.integer("end_ns") - frame.integer("start_ns")) / frame.integer("bits");
  };
  const Run stated = run_on(database);
  BOOST_TEST(bit_time(stated) == 8000);
  BOOST_TEST(kept_warnings(stated) == "[]");
  const Run overruled = run_on(database, {"buses.b.bitrate=1 Mbit/s"});
  BOOST_TEST(bit_time(overruled) == 1000);
  BOOST_TEST(mentions(kept_warnings(overruled), "it states 125 kbit/s"));
  BOOST_TEST(mentions(kept_warnings(run_on(cyclic("16", "Speed", 0, 10))), "assumed is 500 kbit/s"));
}

BOOST_AUTO_TEST_CASE(a_message_without_a_cycle_time_keeps_its_identifier_and_can_be_given_a_period) {
  const std::string database = "BO_ 256 Crash: 2 Ecu\nBO_ 258 Door: 1 Ecu\n";
  const std::string loop = "loops.a={plant: {A: 1, B: 1, x0: 1}, controller: {alpha: 1}, platform: {bus: b}}";
  const Run silent = run_on(database, {loop});
  for (const CsvRow& frame : silent.table("frames.csv")) BOOST_TEST(frame.integer("id") > 258);
  BOOST_TEST(mentions(slurp(silent.folder / "report.html"), "2 of its 2 messages have no cycle time"));
  BOOST_TEST(mentions(kept_warnings(Run(silent.folder / "scenario.json")), "no cycle time"));

  const Run paced = run_on(database, {"buses.b.messages.Door.period=10 ms", "buses.b.dbc.default_period=50 ms"});
  BOOST_TEST(paced.total("/buses/b/messages/Door/frames") == 100);
  BOOST_TEST(paced.total("/buses/b/messages/Crash/frames") == 20);
  BOOST_TEST(paced.table("frames.csv").at(1)["data"].size() == 2U);
}

BOOST_AUTO_TEST_CASE(send_types_start_delays_and_minimum_gaps_are_read) {
  const std::string database = cyclic("16", "Speed", 8, 100) + R"(BO_ 32 Knock: 8 Ecu
BA_DEF_ BO_ "GenMsgSendType" ENUM "Cyclic","Event";
BA_DEF_DEF_ "GenMsgCycleTime" 10;
BA_ "GenMsgSendType" BO_ 32 1;
BA_ "GenMsgDelayTime" BO_ 32 25;
BA_ "GenMsgStartDelayTime" BO_ 16 7;
)";
  const Run calm = run_on(database);
  BOOST_TEST(calm.table("frames.csv").size() == 10U);
  BOOST_TEST(calm.table("frames.csv").at(0).integer("queued_ns") == 7 * millisecond);
  BOOST_TEST(mentions(kept_warnings(calm), "the events of Knock are left out"));
  BOOST_TEST(run_on(database, {"buses.b.dbc.events=minimum_gap"}).total("/buses/b/messages/Knock/frames") == 40);
}

BOOST_AUTO_TEST_CASE(a_long_j1939_message_takes_an_announcement_and_a_frame_for_each_seven_bytes) {
  const Run run = run_on(cyclic("2566834688", "Faults", 20, 200) + "BA_ \"ProtocolType\" \"J1939\";\n");
  BOOST_TEST(run.total("/buses/b/messages/Faults/frames") == 5 * (1 + 3));
  BOOST_TEST(mentions(kept_warnings(run), "J1939's transport of Faults"));
}

BOOST_AUTO_TEST_CASE(what_is_never_sent_stops_nothing) {
  // In Shift JIS, this letter's second byte is a backslash.
  const Run run =
      run_on(cyclic("16", "Speed", 8, 10) + "BO_ 1100000000 Odd: 8 Ecu\nCM_ BO_ 16 \"\x95\x5C\"; CM_ \"\";\n");
  BOOST_TEST(run.total("/buses/b/messages/Speed/frames") == 100);
  BOOST_TEST(mentions(run.err, "'Odd' is left out"));
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(external_dbc_files)

BOOST_AUTO_TEST_CASE(the_reactor_runs_beside_each_public_database) {
  for (const auto& [file, note] : {std::pair{"ford_lincoln_base_pt", "181 of its 331"},
                                   {"abs", "0 of its 18"},
                                   {"foobar", "0 of its 5"},
                                   {"vehicle", "217 of its 217"}}) {
    const Run run(example("reactor-mac-can"), on_fd_with(reference(std::string("data/can/dbc/") + file + ".dbc")),
                  "none");
    BOOST_TEST(run.status == 0, run.out);
    BOOST_TEST(mentions(run.err, note));
  }
}

BOOST_AUTO_TEST_SUITE_END()
