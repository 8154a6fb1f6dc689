#include "tb/target/exports.hpp"

using namespace attensim;
using namespace attensim::test;

// Today's program against the files in tests/release, which never change.
namespace {

fs::path released(const std::string& relative) { return source_path("tests/release/" + relative); }

void check_keys_remain(const Json& stored, const Json& fresh, const std::string& path) {
  if (stored.is_object()) {
    for (const auto& [key, value] : stored.items()) {
      const std::string inner = std::string(path).append("/").append(key);
      BOOST_TEST(fresh.contains(key), inner << " is gone");
      if (fresh.contains(key)) check_keys_remain(value, fresh[key], inner);
    }
  } else if (stored.is_array() && fresh.is_array()) {
    for (std::size_t i = 0; i < std::min(stored.size(), fresh.size()); ++i)
      check_keys_remain(stored[i], fresh[i], path);
  }
}

std::string columns_of(const fs::path& table) {
  const std::string text = slurp(table);
  return text.substr(0, text.find('\n')) + ',';
}

void check_reproduces(const fs::path& stored, const Run& run) {
  const Outcome diff = program({"diff", stored, run.folder});
  BOOST_TEST(diff.status == 0, diff.out << diff.err);
  for (const fs::path& file : fs::directory_iterator(stored)) {
    if (file.extension() == ".json") {
      check_keys_remain(Json::parse(slurp(file)), run.json(file.filename()), file);
    } else {
      BOOST_TEST(columns_of(run.folder / file.filename()).starts_with(columns_of(file)), file << " has other columns");
    }
  }
}

void check_firmware(const std::string& scenario, const Words& export_options, const Words& defines = {}) {
  const Export exported(released("runs/" + scenario + ".yaml"), export_options);
  const Outcome outcome = build_and_run(
      Words{"cc", "-std=c99", "-I", exported.folder, released("firmware/firmware.c")} + defines + exported.sources());
  BOOST_TEST(outcome.status == 0, scenario << ": " << outcome.out);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(release)

BOOST_AUTO_TEST_CASE(stored_runs_are_reproduced_from_their_sources_and_from_themselves) {
  int examples = 0;
  for (const fs::path& stored : fs::directory_iterator(released("runs"))) {
    if (!fs::is_directory(stored)) continue;
    const std::string duration = Json::parse(slurp(stored / "scenario.json"))["duration"];
    check_reproduces(stored, Run(stored.string() + ".yaml", {"duration=" + duration}));
    check_reproduces(stored, Run(stored / "scenario.json"));
    ++examples;
  }
  BOOST_TEST(examples == 7);
}

BOOST_AUTO_TEST_CASE(the_firmware_works_with_a_fresh_export) {
  check_firmware("reactor-mac-can", {});
  check_firmware("reactor-aac-ideal", {"--precision", "double"});
  check_firmware("reactor-mac-can", {"--set", of_plant("saturation=[1, 1]")}, {"-DSATURATED"});
}

BOOST_AUTO_TEST_SUITE_END()
