#include "support/program.hpp"

using namespace attensim;
using namespace attensim::test;

BOOST_AUTO_TEST_SUITE(trace_diff)

BOOST_AUTO_TEST_CASE(the_golden_traces_are_reproduced) {
  int compared = 0;
  for (const auto& file : fs::directory_iterator(source_path("tests/golden"))) {
    if (file.path().extension() != ".yaml") continue;
    const Outcome diff = program({"diff", fs::path(file).replace_extension(), Run(file).folder});
    BOOST_TEST(diff.status == 0, diff.out << diff.err);
    ++compared;
  }
  BOOST_TEST(compared >= 2);
}

BOOST_AUTO_TEST_CASE(a_shift_fails_beyond_the_tolerance_and_is_located) {
  const Run base(example("reactor-mac-can"), {"duration=100 ms"});
  const Run slower(example("reactor-mac-can"), {"duration=100 ms", "cpus.ecu.tasks.logging.wcet=9.000002 ms"});
  const Outcome strict = program({"diff", base.folder, slower.folder, "--tolerance", "1 ns"});
  BOOST_TEST(strict.status == 1);
  BOOST_TEST(mentions(strict.out, "at 0 s, in jobs.csv: execution_ns is '9000000' against '9000002', 2 ns apart"));
  BOOST_TEST(mentions(strict.out, "ecu,logging,0,"));
  BOOST_TEST(program({"diff", base.folder, slower.folder, "--tolerance", "2 ns"}).status == 0);
}

BOOST_AUTO_TEST_CASE(missing_rows_and_files_are_differences) {
  const std::string tasks = "cpus: {c: {tasks: {a: {period: 10 ms, wcet: 1 ms}}}}";
  const Run shorter(scratch_file("a.yaml", "duration: 30 ms\n" + tasks));
  const Run longer(scratch_file("b.yaml", "duration: 40 ms\n" + tasks));
  BOOST_TEST(mentions(program({"diff", shorter.folder, longer.folder}).out,
                      "at 30 ms, in jobs.csv: only the second run has this row"));
  BOOST_TEST(program({"diff", longer.folder, shorter.folder}).status == 1);
  BOOST_TEST(program({"diff", shorter.folder, Run(example("reactor-mac-ideal")).folder}).status == 1);
}

BOOST_AUTO_TEST_CASE(runs_without_traces_are_not_called_the_same) {
  const Run bare(example("reactor-mac-ideal"), {}, "none");
  BOOST_TEST(program({"diff", bare.folder, bare.folder}).status == 2);
}

BOOST_AUTO_TEST_SUITE_END()
