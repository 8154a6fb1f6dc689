#include "support/program.hpp"

#include <fstream>

using namespace attensim;
using namespace attensim::test;

BOOST_AUTO_TEST_SUITE(run_folders)

BOOST_AUTO_TEST_CASE(a_stored_scenario_gives_the_same_bytes) {
  const Run first(example("reactor-aac-can"), {}, "csv,vcd");
  const Run again(first.folder / "scenario.json", {}, "csv,vcd");
  int compared = 0;
  for (const auto& file : fs::directory_iterator(first.folder)) {
    BOOST_TEST((slurp(file) == slurp(again.folder / file.path().filename())), file.path());
    ++compared;
  }
  BOOST_TEST(compared == 11);
}

// That folder is never regenerated: it stands for what users have stored.
BOOST_AUTO_TEST_CASE(a_run_stored_in_version_1_opens_whole) {
  const fs::path stored = source_path("tests/data/run-version-1");
  const Run again(stored / "scenario.json");
  const Json before = Json::parse(slurp(stored / "scenario.json")).flatten();
  const Json after = again.json("scenario.json").flatten();
  for (const auto& [pointer, value] : before.items()) BOOST_TEST(after.at(pointer) == value, pointer);
  BOOST_TEST(program({"diff", stored, stored}).status == 0);
}

BOOST_AUTO_TEST_CASE(bad_input_writes_nothing) {
  const fs::path folder = scratch("out");
  for (const Words& extra : {Words{"--set", "duration=-1"}, {"--trace", "pdf"}, {"--frobnicate"}}) {
    Words arguments{"run", example("reactor-mac-ideal"), "-o", folder};
    arguments.insert(arguments.end(), extra.begin(), extra.end());
    const Outcome outcome = program(arguments);
    BOOST_TEST((outcome.status == 2 && outcome.out.empty() && !outcome.err.empty() && !fs::exists(folder)),
               extra.front());
  }
}

BOOST_AUTO_TEST_CASE(a_folder_that_is_not_a_run_is_left_alone) {
  const fs::path precious = scratch_file("summary.json", "mine");
  BOOST_TEST(program({"run", example("reactor-mac-ideal"), "-o", precious.parent_path()}).status == 2);
  BOOST_TEST(program({"run", example("reactor-mac-ideal"), "-o", precious / "below"}).status == 2);
  BOOST_TEST(slurp(precious) == "mine");
}

BOOST_AUTO_TEST_CASE(a_new_run_replaces_the_old_files_and_no_others) {
  const Run first(example("reactor-mac-ideal"));
  std::ofstream(first.folder / "notes.csv") << "mine";
  BOOST_TEST(program({"run", first.folder / "scenario.json", "-o", first.folder, "--trace", "none"}).status == 0);
  BOOST_TEST(!fs::exists(first.folder / "reactor.states.csv"));
  BOOST_TEST(slurp(first.folder / "notes.csv") == "mine");
}

BOOST_AUTO_TEST_CASE(a_full_disk_leaves_whole_lines_and_no_summary) {
  const Run earlier(example("reactor-mac-can"));
  const Outcome outcome =
      execute({"prlimit", "--fsize=100000", ATTENSIM_PROGRAM, "run", example("reactor-mac-can"), "-o", earlier.folder});
  BOOST_TEST(outcome.status == 3);
  BOOST_TEST(mentions(outcome.err, "is incomplete"));
  BOOST_TEST((fs::exists(earlier.folder / "INCOMPLETE") && !fs::exists(earlier.folder / "summary.json")));
  for (const char* file : {"frames.csv", "reactor.states.csv", "waves.vcd"})
    BOOST_TEST(slurp(earlier.folder / file).ends_with('\n'));
  BOOST_TEST(earlier.table("frames.csv").size() > 10U);
  BOOST_TEST(program({"diff", earlier.folder, earlier.folder}).status == 2);
}

BOOST_AUTO_TEST_CASE(the_waveforms_follow_the_schedule) {
  const Run run(scratch_file("s.yaml",
                             "duration: 10 ns\ncpus: {c: {tasks: {a: {period: 1, wcet: 2 ns, offset: 1 ns, priority: "
                             "1}, b: {period: 1, wcet: 3 ns, priority: 2}}}}"),
                {}, "vcd");
  const std::string vcd = slurp(run.folder / "waves.vcd");
  BOOST_TEST(mentions(vcd, "$scope module c $end\n$scope module a $end\n$var wire 2 A state [1:0] $end"));
  BOOST_TEST(mentions(vcd, "#0\nb0 A\nb10 B\n#1\nb10 A\nb1 B\n#3\nb0 A\nb10 B\n#5\nb0 B\n#10\n"));
}

BOOST_AUTO_TEST_SUITE_END()
