#include "support/program.hpp"

#include <attensim/control/law.hpp>
#include <attensim/design/system_design.hpp>
#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/laws/law_kind.hpp>
#include <attensim/scenario/schema.hpp>
#include <attensim/scenario/write.hpp>

#include <set>

using namespace attensim;
using namespace attensim::test;

namespace {

constexpr const char* plain_scenario = R"(duration: 1 s
loops:
  servo:
    plant:
      A: [[0, 1], [0, 0]]
      B: [0, 1]
      x0: [1, 0]
    controller:
      alpha: 0.5
    platform: {cpu: ecu, priority: 1, bus: can}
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

using Edits = std::vector<std::array<std::string, 2>>;

/// Of the plain scenario, with each edit alone.
std::vector<fs::path> edited_files(const Edits& edits) {
  std::vector<fs::path> files;
  for (const auto& [from, to] : edits) {
    BOOST_REQUIRE(mentions(plain_scenario, from));
    files.push_back(scratch_file("s.yaml", replaced(plain_scenario, from, to)));
  }
  return files;
}

/// What an independent validator says of each file, given the output of `attensim schema`.
Words validated(const std::vector<fs::path>& files) {
  Words command{"/usr/bin/python3", source_path("tests/tb/scenario/validate.py"),
                scratch_file("schema.json", program({"schema"}).out)};
  command.insert(command.end(), files.begin(), files.end());
  const Outcome outcome = execute(command);
  BOOST_REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
  const std::vector<std::string_view> lines = split(trimmed(outcome.out), '\n');
  BOOST_REQUIRE(lines.size() == files.size());
  return {lines.begin(), lines.end()};
}

struct OwnedKey {
  std::string owner;  ///< the key of its map; empty at the top
  std::string name;
  bool operator==(const OwnedKey&) const = default;
  bool operator<(const OwnedKey& other) const { return std::tie(owner, name) < std::tie(other.owner, other.name); }
};

void collect_keys(const Json& schema, const std::string& owner, std::set<OwnedKey>& keys) {
  if (schema.contains("properties")) {
    const bool is_matrix_file = schema["properties"].contains("decimal");
    for (const auto& key : schema["properties"].items()) {
      keys.insert({is_matrix_file ? "matrix" : owner, key.key()});
      collect_keys(key.value(), key.key(), keys);
    }
  }
  for (const char* part : {"items", "additionalProperties"}) {
    if (schema.contains(part)) collect_keys(schema[part], owner, keys);
  }
  for (const Json& form : schema.contains("anyOf") ? schema["anyOf"] : Json()) collect_keys(form, owner, keys);
}

/// What stands under one heading of the manual.
struct ManualSection {
  std::set<std::string> words{""};
  std::set<std::string> code_in_tables;

  void add_line(std::string_view line) {
    bool is_code = false;
    std::string word;
    for (const char letter : std::string(line) + '\n') {
      if (std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_') {
        word += letter;
        continue;
      }
      if (is_code && line.starts_with('|')) code_in_tables.insert(word);
      words.insert(std::exchange(word, {}));
      if (letter == '`') is_code = !is_code;
    }
  }
};

std::vector<ManualSection> manual_sections() {
  std::vector<ManualSection> sections(1);
  for (const auto& page : fs::directory_iterator(source_path("docs"))) {
    if (page.path().extension() != ".md") continue;
    const std::string text = slurp(page);
    for (const std::string_view line : split(text, '\n')) {
      if (line.starts_with('#')) sections.emplace_back();
      sections.back().add_line(line);
    }
  }
  return sections;
}

/// Spells out each default of the schema that the scenario leaves out, and counts them.
int add_defaults(const Json& schema, Json& scenario) {
  int added = 0;
  if (!scenario.is_object() || !schema.contains("additionalProperties")) return added;
  if (!schema.contains("properties")) {
    for (Json& entry : scenario) added += add_defaults(schema["additionalProperties"], entry);
    return added;
  }
  for (const auto& key : schema["properties"].items()) {
    if (scenario.contains(key.key())) {
      added += add_defaults(key.value(), scenario[key.key()]);
    } else if (key.value().contains("default")) {
      scenario[key.key()] = key.value()["default"];
      ++added;
    }
  }
  return added;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(schema_of_scenarios)

BOOST_AUTO_TEST_CASE(the_manual_has_every_key_in_a_table_of_a_section_that_names_its_map) {
  std::set<OwnedKey> keys;
  collect_keys(scenario_schema(), "", keys);
  BOOST_TEST(
      (keys.contains({"kicks", "dx"}) && keys.contains({"messages", "id"}) && keys.contains({"matrix", "name"})));
  const std::vector<ManualSection> sections = manual_sections();
  for (const OwnedKey& key : keys) {
    const auto explains = [&](const ManualSection& section) {
      return section.words.contains(key.owner) && section.code_in_tables.contains(key.name);
    };
    BOOST_TEST(std::ranges::any_of(sections, explains),
               "the manual lacks '" << key.name << "' of '" << key.owner << "'");
  }
}

BOOST_AUTO_TEST_CASE(it_accepts_the_examples_and_what_is_written_for_them) {
  std::vector<fs::path> files;
  for (const char* folder : {"tb/scenarios", "tests/golden"}) {
    for (const auto& file : fs::directory_iterator(source_path(folder))) {
      if (file.path().extension() != ".yaml") continue;
      const Json written = scenario_json(design_system(load_scenario(file)).scenario);
      files.insert(files.end(), {file.path(), scratch_file("scenario.json", format_json(written))});
    }
  }
  const Words verdicts = validated(files);
  for (std::size_t i = 0; i < files.size(); ++i) BOOST_TEST(verdicts[i] == "valid", files[i] << ": " << verdicts[i]);
}

BOOST_AUTO_TEST_CASE(it_is_as_lenient_as_the_reader) {
  const std::string more = "alpha: 0.5\n      ";
  Edits edits{{"duration", "DURATION"},
              {"plant", "Plant"},
              {"A:", "a:"},
              {"[[0, 1], [0, 0]]", "\"[0 1; 0 0]\""},
              {"[[0, 1], [0, 0]]", "[0 1; 0 0]"},
              {"[[0, 1], [0, 0]]", "[[0 1], [\u22121, 1e-3]]"},
              {"[1, 0]", "[[1], [0]]\n      saturation: 5\n      disturbance: {kicks: {at: 1, dx: [1, 0]}}"},
              {"alpha: 0.5", "rates: [[1, 2]]"},
              {"alpha: 0.5", more + "Law: Self-Triggered"},
              {"alpha: 0.5", more + "K: null\n      weights:\n      solver: ~"},
              {"alpha: 0.5", more + "poles: [-1+3j, -1-3j]\n      intervals: 50ms"},
              {"alpha: 0.5", more + "guard: yes\n      latency: 1e-4\n      grants: [1 ms, 0.002]"},
              {"alpha: 0.5", more + "guard: 5 ms\n      latency: Measured\n      grants: scheduler"},
              {"bus: can", "bus: can, delay_budget: AUTO, extended: 1, first_id: '0x20'"},
              {"idle: {", "7: &task {period: 1, wcet: 1, priority: -1}\n      idle: {<<: *task, "},
              {"cpus:", "requirements: {bus_load: 40%, cpus: {spare: null}}\ncpus:\n  spare:"},
              {"bytes: 2", "data: 00ff"},
              {"bitrate: 500 kbit/s", "protocol: TDMA\n    slots: [ping, null, servo]\n    loss: 5 %"},
              {"bitrate: 500 kbit/s", "protocol: on chip\n    clock: 1.5ghz"}};
  for (const char* unit : {"", "NS", " us", "usec", " \u00b5s", "\u03bcs", "msec", "\u00a0s", " sec", " min", "h"})
    edits.push_back({"10 ms", std::string("10") + unit});
  for (const char* unit : {"", "e3", "kbps", " Mbit/s", " kbits/s", " kbit", " kb/s", " baud", " kBd"})
    edits.push_back({"500 kbit/s", std::string("500") + unit});
  edits.push_back({"[0, 1]\n", "{File: b.csv, decimal: Point}\n"});

  const std::vector<fs::path> files = edited_files(edits);
  fs::copy(scratch_file("b.csv", "0\n1\n"), files.back().parent_path());
  const Words verdicts = validated(files);
  for (std::size_t i = 0; i < files.size(); ++i) {
    BOOST_CHECK_NO_THROW(load_scenario(files[i]));
    BOOST_TEST(verdicts[i] == "valid", edits[i][1] << ": " << verdicts[i]);
  }
}

BOOST_AUTO_TEST_CASE(it_refuses_unknown_and_missing_keys_and_values_of_the_wrong_form) {
  const Edits edits{{"duration: 1 s", "duration: 1 s\nsead: 1"},
                    {"duration: 1 s", "seed: 1"},
                    {"duration: 1 s", "duration:"},
                    {"duration: 1 s", "Duration: 1 Hz"},
                    {"duration: 1 s", "duration: 1 s\nversion: 2"},
                    {"duration: 1 s", "duration: 1 s\nrequirements: {cpus: {ecu: {bus_load: 1}}}"},
                    {"servo:", "a/b:"},
                    {"x0: [1, 0]", "x0: [1, 0]\n      Noise: {sdt: 1}"},
                    {"x0: [1, 0]", "x0: [1, 0]\n      disturbance: {kicks: [{at: 1}]}"},
                    {"x0: [1, 0]", "x0: {file: x.csv, sheet: 1}"},
                    {"x0: [1, 0]", "x0: [[[1, 0]]]"},
                    {"alpha: 0.5", "alhpa: 0.5"},
                    {"alpha: 0.5", "alpha: -1"},
                    {"alpha: 0.5", "alpha: 0.5\n      law: mack"},
                    {"bus: can", "bus: can, extended: maybe"},
                    {"wcet: 1 ms", "wcet: 1 ms, core: 1"},
                    {"priority: 2", "priority: 2.5"},
                    {"bitrate: 500 kbit/s", "bitrate: 500 ms"},
                    {"bitrate: 500 kbit/s", "protocol: ideal"},
                    {"bitrate: 500 kbit/s", "loss: 5"},
                    {"period: 10 ms, wcet", "wcet"}};
  const std::vector<fs::path> files = edited_files(edits);
  const Words verdicts = validated(files);
  for (std::size_t i = 0; i < files.size(); ++i) {
    BOOST_CHECK_THROW(load_scenario(files[i]), InputError);
    BOOST_TEST(verdicts[i] != "valid", edits[i][0] << " as " << edits[i][1]);
  }
}

BOOST_AUTO_TEST_CASE(its_defaults_are_those_of_the_reader) {
  Json scenario = Json::parse(R"({"duration": 1,
    "loops": {"a": {"plant": {"A": 1, "B": 1, "x0": 1}, "controller": {"alpha": 1}, "platform": {"bus": "b"}}},
    "cpus": {"c": {"tasks": {"t": {"period": 2, "wcet": 1}}}},
    "buses": {"b": {"protocol": "can_fd", "messages": {"m": {"id": 1, "bytes": 1, "period": 1}}},
              "d": {"protocol": "tdma"}, "e": {"protocol": "on_chip"}, "f": {}}})");
  const auto meaning = [&] { return scenario_json(parse_scenario(scenario.dump(), "s.json")).dump(); };
  const std::string expected = meaning();
  BOOST_TEST(add_defaults(scenario_schema(), scenario) > 50);
  BOOST_TEST(meaning() == expected);
}

BOOST_AUTO_TEST_CASE(it_offers_the_registered_choices) {
  const Json law = scenario_schema().at(
      Json::json_pointer("/properties/loops/additionalProperties/properties/controller/properties/law"));
  BOOST_TEST(law.at("anyOf").at(0).at("enum").dump() == Json(law_names()).dump());
  BOOST_TEST(mentions(law.at("description"), "Default: the law whose settings are given, or else mac."));
}

BOOST_AUTO_TEST_SUITE_END()
