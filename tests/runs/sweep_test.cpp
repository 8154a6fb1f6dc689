#include "support/program.hpp"

#include <attensim/io/subprocess.hpp>
#include <attensim/study/sweep.hpp>
#include <attensim/study/sweep_plan.hpp>

#include <fcntl.h>

#include <csignal>
#include <thread>

using namespace attensim;
using namespace attensim::test;

namespace {

/// Starts the program, and sends it the signal once the file has appeared. Returns its status and all that it printed.
Outcome stop_at(const fs::path& file, int signal_number, Words arguments) {
  const fs::path log = scratch("log");
  arguments.insert(arguments.begin(), ATTENSIM_PROGRAM);
  const pid_t process = start_process(arguments, ::open(log.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600)).value();
  for (int waited = 0; waited < 60'000 && !fs::exists(file); ++waited)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  ::kill(process, signal_number);
  const int status = wait_for_process(process);
  return {status, slurp(log), {}};
}

Words sweep_into(const fs::path& folder) {
  return {"sweep", example("reactor-aac-can"), "-o", folder, "--vary", "buses.can0.loss=0,0.1", "--vary", "seed=1..15"};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(sweeps)

BOOST_AUTO_TEST_CASE(values_are_split_outside_brackets_and_ranges_are_expanded) {
  BOOST_TEST(Axis::parse("x0=[1, 0],{a: 1, b: 2}, 'c,d',-1..1,1.5").values ==
                 (Words{"[1, 0]", "{a: 1, b: 2}", "'c,d'", "-1", "0", "1", "1.5"}),
             boost::test_tools::per_element());
  BOOST_TEST(csv_cell("=1+1") == "'=1+1");
  BOOST_TEST(csv_cell("-1.5e-3") == "-1.5e-3");
  BOOST_TEST(csv_cell("say \"a, b\"") == "\"say \"\"a, b\"\"\"");
}

BOOST_AUTO_TEST_CASE(each_row_is_its_run_and_a_bad_one_does_not_stop_the_rest) {
  const fs::path folder = scratch("sweep");
  const Outcome sweep =
      program({"sweep", example("reactor-mac-can"), "-o", folder, "--vary", of_controller("latency=<b>,1 ms,30 ms")});
  BOOST_TEST(sweep.status == 1);
  BOOST_TEST(mentions(sweep.out, "1 of 3 runs passed, 1 failed, 1 had bad input"));
  const std::string results = slurp(folder / "results.csv");
  BOOST_TEST(
      results.starts_with("loops.reactor.controller.latency,passed,loops.reactor.law,loops.reactor.executions,"));
  for (const char* row : {"\n<b>,false,,", "\n1 ms,true,mac,", "\n30 ms,false,mac,"})
    BOOST_TEST(mentions(results, row));
  BOOST_TEST(slurp(folder / "runs/000002/summary.json") ==
             slurp(Run(example("reactor-mac-can"), {of_controller("latency=30 ms")}).folder / "summary.json"));
  const std::string page = slurp(folder / "sweep.html");
  BOOST_TEST((page.find("<b>") == std::string::npos && page.find("<td class=\"pass\"") != std::string::npos &&
              page.find("late input") != std::string::npos));
}

BOOST_AUTO_TEST_CASE(a_wrong_path_is_refused_before_anything_is_written) {
  const fs::path folder = scratch("sweep");
  const Outcome sweep = program({"sweep", example("pendulum"), "-o", folder, "--vary", "sed=1,2"});
  BOOST_TEST((sweep.status == 2 && !fs::exists(folder)));
  BOOST_TEST(mentions(sweep.err, "did you mean 'seed'?"));
}

BOOST_AUTO_TEST_CASE(a_killed_sweep_resumes_to_the_same_results) {
  const fs::path whole = scratch("whole");
  BOOST_TEST(program(sweep_into(whole)).status == 0);
  for (const int signal_number : {SIGKILL, SIGINT}) {
    const fs::path folder = scratch("resumed");
    const fs::path finished = folder / "runs/000008/summary.json";
    BOOST_TEST(stop_at(finished, signal_number, sweep_into(folder)).status ==
               (signal_number == SIGINT ? 3 : 128 + SIGKILL));
    BOOST_TEST(!fs::exists(folder / "results.csv"));
    const auto written = fs::last_write_time(finished);
    BOOST_TEST(mentions(program(sweep_into(folder)).out, "had been run before"));
    BOOST_TEST((fs::last_write_time(finished) == written));
    BOOST_TEST(slurp(folder / "results.csv") == slurp(whole / "results.csv"));
  }
}

BOOST_AUTO_TEST_CASE(runs_of_another_scenario_are_neither_reused_nor_lost) {
  const fs::path folder = scratch("sweep");
  const fs::path matrix = scratch_file("A.csv", "0,1\n9.81,0\n");
  Words sweep{"sweep",  example("load-burst"),
              "-o",     folder,
              "--vary", "seed=1",
              "--set",  "loops.pendulum.plant.A={file: " + matrix.string() + "}"};
  BOOST_TEST(program(sweep).status == 0);
  const std::string before = slurp(folder / "results.csv");
  fs::copy_file(scratch_file("A.csv", "0,1\n5,0\n"), matrix, fs::copy_options::overwrite_existing);
  BOOST_TEST(program(sweep).status == 2);
  BOOST_TEST(slurp(folder / "results.csv") == before);
  sweep.emplace_back("--restart");
  BOOST_TEST(program(sweep).status == 0);
  BOOST_TEST(slurp(folder / "results.csv") != before);
}

BOOST_AUTO_TEST_CASE(ctrl_c_leaves_readable_traces_and_says_that_the_run_is_incomplete) {
  const fs::path folder = scratch("run");
  const Outcome stopped = stop_at(folder / "waves.gtkw", SIGINT,
                                  {"run", example("reactor-mac-can"), "-o", folder, "--set", "duration=10 h"});
  BOOST_TEST(stopped.status == 3);
  BOOST_TEST(mentions(stopped.out, "warning: the traces will take about"));
  BOOST_TEST(mentions(stopped.out, "is incomplete: it stopped at"));
  BOOST_TEST((fs::exists(folder / "INCOMPLETE") && !fs::exists(folder / "summary.json")));
  BOOST_TEST(!read_csv(folder / "frames.csv").empty());
}

BOOST_AUTO_TEST_CASE(every_command_has_help_and_an_example_can_be_written_out) {
  for (const char* command : {"run", "design", "diff", "compare", "sweep", "export", "examples"}) {
    BOOST_TEST(mentions(program({"--help"}).out, command));
    BOOST_TEST(mentions(program({command, "--help"}).out, std::string("Example:\n  attensim ") + command));
  }
  BOOST_TEST(mentions(program({"rnu", "a.yaml"}).err, "did you mean 'run'?"));
  BOOST_TEST(mentions(program({"examples"}).out, "pendulum           An inverted pendulum"));
  const fs::path file = scratch("mine.yaml");
  BOOST_TEST(program({"examples", "pendulum", "-o", file}).status == 0);
  BOOST_TEST(program({"examples", "load-burst", "-o", file}).status == 2);
  BOOST_TEST(slurp(file) == slurp(example("pendulum")));
}

BOOST_AUTO_TEST_SUITE_END()
