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
  return {"buses.can0={protocol: can_fd, dbc: '" + dbc.string() + "'}", "duration=2"};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(dbc_files)

BOOST_AUTO_TEST_CASE(flags_lengths_and_cycle_times_are_read) {
  const std::vector<DbcMessage> database = parse_dbc(sample_database(), "r.dbc");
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
      for (const DbcMessage& entry : parse_dbc(text, "r.dbc"))
        BOOST_REQUIRE((entry.message.id < 1U << 29U && entry.message.timing.period >= 0));
    } catch (const InputError&) {
      ++refused;
    }
  }
  BOOST_TEST((refused > trials / 10 && refused < trials));
}

BOOST_AUTO_TEST_CASE(a_run_sends_the_cyclic_messages_and_counts_the_rest) {
  const fs::path saved_on_windows =
      scratch_file("rover.dbc", replaced(replaced(sample_database(), "\n", "\r\n"), "m/s", "\xB0\x43"));
  const Run run(example("reactor-mac-can"), on_fd_with(saved_on_windows));
  BOOST_TEST(mentions(run.err, "1 of its 4 messages has no cycle time"));
  BOOST_TEST(run.total("/buses/can0/messages/Lidar/frames") == 160);
  fs::remove(saved_on_windows);
  BOOST_TEST(slurp(Run(run.folder / "scenario.json").folder / "frames.csv") == slurp(run.folder / "frames.csv"));

  const Outcome classic =
      program({"design", example("reactor-mac-can"), "--set", "buses.can0={dbc: ../../tests/data/rover.dbc}"});
  BOOST_TEST(mentions(classic.err, "rover.dbc:19: Lidar is a CAN FD frame"));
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
