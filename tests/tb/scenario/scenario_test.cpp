#include "support/program.hpp"

#include <attensim/design/system_design.hpp>
#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/scenario/write.hpp>

using namespace attensim;
using namespace attensim::test;

namespace {

constexpr const char* small_scenario = R"(duration: 1 s
loops:
  servo:
    plant:
      A: [[0, 1], [0, 0]]
      B: [[0], [1]]
      x0: [1, 0]
    controller:
      alpha: 0.5
      K: [[-2, -3]]
      intervals: [50 ms, 100 ms]
    platform: {cpu: ecu, priority: 1, bus: can, first_id: 0x20, delay_budget: 10 ms}
cpus:
  ecu:
    tasks:
      idle: {period: 10 ms, wcet: 1 ms, priority: 2}
buses:
  can:
    bitrate: 500 kbit/s
    messages:
      ping: {id: 0x10, bytes: 2, period: 5 ms}
)";

std::string error_of(const std::string& text, const Words& overrides = {}) {
  try {
    design_system(parse_scenario(text, "s.yaml", overrides));
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

std::string error_with(const std::string& from, const std::string& to) {
  return error_of(replaced(small_scenario, from, to));
}

}  // namespace

BOOST_AUTO_TEST_SUITE(scenario_files)

BOOST_AUTO_TEST_CASE(each_fault_is_named_with_its_line_and_key) {
  const std::vector<std::array<std::string, 3>> cases{
      {"x0: [1, 0]", "x0: [1, 0", "not valid YAML"},
      {"alpha:", "alhpa:", "s.yaml:9: loops.servo.controller.alhpa: unknown key; did you mean 'alpha'?"},
      {"alpha: 0.5", "alpha: 0.5\n      alpha: 1", "s.yaml:10: the key 'alpha' is repeated; it is first on line 9"},
      {"alpha: 0.5", "alpha: -1", "s.yaml:9: loops.servo.controller.alpha: must be above 0"},
      {"alpha: 0.5", "alpha: .nan", "s.yaml:9: loops.servo.controller.alpha: '.nan' is not a finite number"},
      {"[[0, 1], [0, 0]]", "[[0, 1e999], [0, 0]]", "s.yaml:5: loops.servo.plant.A[0][1]: '1e999' is not a finite"},
      {"[[0, 1], [0, 0]]", "[[0, 1], [0]]", "s.yaml:5: loops.servo.plant.A[1]: this row has 1 entries"},
      {"[[0], [1]]", "[[0], [1], [2]]", "s.yaml:6: loops.servo.plant.B: its size is 3 by 1, and must be 2 by any"},
      {"      x0: [1, 0]\n", "", "s.yaml:4: loops.servo.plant.x0: this key is needed"},
      {"[50 ms, 100 ms]", "[100 ms, 50 ms]", "s.yaml:11: loops.servo.controller.intervals[1]: '50 ms' is not above"},
      {"1 s", "1 Hz", "s.yaml:1: duration: 'Hz' is not a unit of time"},
      {"500 kbit/s", "500 ms", "s.yaml:19: buses.can.bitrate: 'ms' is not the right unit"},
      {"id: 0x10", "id: 0x21",
       "s.yaml:12: loops.servo.platform.first_id: the loop's 3 frames take 0x20 to 0x22, and identifier 0x21"},
      {"id: 0x10", "id: 0x800", "s.yaml:21: buses.can.messages.ping.id: 0x800 does not fit in 11 bits"},
      {"bytes: 2", "bytes: 9", "s.yaml:21: buses.can.messages.ping.bytes: must be from 0 to 8"},
      {"delay_budget: 10 ms", "delay_budget: 51 ms",
       "s.yaml:12: loops.servo.platform.delay_budget: 51 ms exceeds the shortest interval"},
      {"servo:", "../servo:", "s.yaml:3: loops.'../servo': the name '../servo' is unfit"},
      {"cpu: ecu", "cpu: ecu2",
       "s.yaml:12: loops.servo.platform.cpu: 'ecu2' is not among the cpus; did you mean 'ecu'?"},
      {", priority: 2", "", "s.yaml:16: cpus.ecu.tasks.idle.priority: this key is needed"},
      {"alpha: 0.5", "alpha: 0.5\n      P: [[1, 1], [2, 2]]",
       "s.yaml:10: loops.servo.controller.P: it must have full column rank"},
      {"alpha: 0.5", "alpha: 0.5\n      law: periodic", "the periodic law takes exactly one interval"},
      {"duration", "version: 2\nduration", "s.yaml:1: version: this attensim reads version 1"},
  };
  BOOST_TEST(error_of(small_scenario) == "no error");
  for (const auto& [from, to, message] : cases) BOOST_TEST(mentions(error_with(from, to), message));
}

BOOST_AUTO_TEST_CASE(a_scenario_means_the_same_however_it_is_saved_or_typed) {
  const auto meaning = [](const std::string& bytes) {
    return format_json(scenario_json(design_system(load_scenario(scratch_file("s.yaml", bytes))).scenario));
  };
  const std::string clean = small_scenario;
  std::string little_endian = "\xFF\xFE";
  std::string big_endian;
  for (const char letter : replaced(clean, "\n", "\r\n")) {
    little_endian += {letter, '\0'};
    big_endian += {'\0', letter};
  }
  std::vector<std::string> variants{"\xEF\xBB\xBF" + clean, little_endian, big_endian, replaced(clean, "\n", "\r"),
                                    replaced(clean, "  ", "\u00a0 ")};
  for (const auto& [from, to] : std::vector<std::array<std::string, 2>>{{"1 ms", "1000 \xB5s"},
                                                                        {"1 ms", "1000\u03bcs"},
                                                                        {"1 ms", "1MS"},
                                                                        {"1 ms", "0.001"},
                                                                        {"500 kbit/s", "500kbps"},
                                                                        {"500 kbit/s", "0.5 Mbit/s"},
                                                                        {"-2, -3", "\u22122, \u20133"},
                                                                        {"duration", "Duration"},
                                                                        {"alpha: 0.5", "ALPHA: 0.5\n      Law: MAC"},
                                                                        {"[1, 0]", "[[1], [0]]"},
                                                                        {"[1, 0]", "[[1, 0]]"},
                                                                        {"[[0], [1]]", "[0, 1]"},
                                                                        {"[[-2, -3]]", "[-2; -3]"},
                                                                        {"[50 ms, 100 ms]", "[[50 ms], [100 ms]]"},
                                                                        {"0x10", "16"}}) {
    variants.push_back(replaced(clean, from, to));
  }
  const std::string expected = meaning(clean);
  for (const std::string& variant : variants) BOOST_TEST((variant != clean && meaning(variant) == expected), variant);
  BOOST_TEST(mentions(error_with("0.5", "0,5"), "write a decimal point"));
  BOOST_TEST(mentions(error_with("kbit/s", "kB/s"), "could mean bytes or bits"));
}

BOOST_AUTO_TEST_CASE(input_beyond_the_limits_is_refused) {
  std::string bomb = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n";
  for (int level = 1; level < 12; ++level)
    bomb += replaced(replaced("aN: &aN [*aM, *aM, *aM, *aM, *aM, *aM, *aM, *aM]\n", "N", std::to_string(level)), "M",
                     std::to_string(level - 1));
  BOOST_TEST(mentions(error_of(bomb), "with its aliases expanded"));
  BOOST_TEST(mentions(error_of("a: &a [*a]"), "the value that it is part of"));
  BOOST_TEST(mentions(error_of("a: " + std::string(100'000, '[')), "nested deeper than the limit"));
  BOOST_TEST(
      mentions(error_of(small_scenario, {"loops.servo.plant.A=" + Json(std::vector(201, std::vector(201, 0))).dump()}),
               "201 states exceed the limit of 200"));
  BOOST_TEST(mentions(program({"design", "/dev/zero"}).err, "larger than the limit"));
}

BOOST_AUTO_TEST_CASE(overrides_replace_create_and_are_named_in_errors) {
  const Scenario scenario = parse_scenario(
      small_scenario, "s.yaml", {"loops.servo.plant.x0.1=4", "cpus.ecu.clock=8 MHz", "loops.servo.platform=null"});
  BOOST_TEST(scenario.loops[0].config.plant.x0[1] == 4);
  BOOST_TEST(scenario.cpus[0].config.clock == 8e6);
  BOOST_TEST(scenario.loops[0].is_ideal());
  BOOST_TEST(mentions(error_of(small_scenario, {"seed=x"}), "the override 'seed=x': seed: 'x' is not a number"));
  BOOST_TEST(mentions(error_of(small_scenario, {"seed"}), "write PATH=VALUE"));
}

BOOST_AUTO_TEST_CASE(what_is_valid_but_probably_not_meant_gets_a_note) {
  const auto note = [](const Words& overrides) {
    return parse_scenario(small_scenario, "s.yaml", overrides).notes.at(0);
  };
  BOOST_TEST(mentions(note({"loops.servo.controller.poles=[-1, -2]"}), "the poles are not used"));
  BOOST_TEST(mentions(note({"loops.servo.controller.law=aac", "loops.servo.controller.rates=[0.1, 1]"}),
                      "its lowest rate, 0.1"));
  BOOST_TEST(mentions(note({"loops.servo.plant.A=[0 1; 0 -1e4]", "loops.servo.plant.integrator=rk4"}),
                      "a step above about 0.00028 s"));
}

BOOST_AUTO_TEST_CASE(an_override_leaves_other_uses_of_an_anchor_alone) {
  const Scenario scenario = parse_scenario(
      "duration: 1\ncpus: {a: &cpu {clock: 5}, b: *cpu, c: {<<: *cpu, policy: edf}}", "s", {"cpus.a.clock=7"});
  BOOST_TEST(
      (scenario.cpus[0].config.clock == 7 && scenario.cpus[1].config.clock == 5 && scenario.cpus[2].config.clock == 5));
}

BOOST_AUTO_TEST_CASE(every_example_survives_being_written_and_read) {
  for (const auto& file : fs::directory_iterator(source_path("tb/scenarios"))) {
    if (file.path().extension() != ".yaml") continue;
    const SystemDesign design = design_system(load_scenario(file));
    const std::string written = format_json(scenario_json(design.scenario));
    const SystemDesign again = design_system(parse_scenario(written, "scenario.json"));
    BOOST_TEST(format_json(scenario_json(again.scenario)) == written);
    BOOST_TEST(format_json(design_json(again)) == format_json(design_json(design)));
  }
}

BOOST_AUTO_TEST_SUITE_END()
