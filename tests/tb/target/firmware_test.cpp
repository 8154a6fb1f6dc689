#include "exports.hpp"

#include <fmt/format.h>

#include <fstream>

using namespace attensim;
using namespace attensim::test;

namespace {

/// Two loops of different sizes.
fs::path pair_of_loops(const std::string& first, const std::string& second) {
  return scratch_file("pair.yaml", fmt::format(R"(duration: 1 s
loops:
  {}:
    plant: {{A: [[2]], B: [1], x0: [1]}}
    controller: {{alpha: 1}}
  {}:
    plant: {{A: "[0 1; 4 0]", B: [0, 1], x0: [1, 0]}}
    controller: {{alpha: 1}}
)",
                                               first, second));
}

/// Has both headers in one file, and returns 0 if both controllers push their plants back.
Words firmware_for(const Export& one, const std::string& first, const Export& other, const std::string& second) {
  const std::string source = fmt::format(R"(#include "{0}_controller.h"
#include "{1}_controller.h"
int main(void) {{
  {0}_real x[ATTN_{0}_STATES] = {{1}}, u[ATTN_{0}_INPUTS] = {{0}};
  {1}_real y[ATTN_{1}_STATES] = {{1, 0}}, v[ATTN_{1}_INPUTS] = {{0}};
  const attn_decision a = {0}_decide(x, u, 0, u), b = {1}_decide(y, v, 0, v);
  return !(a.status == ATTN_OK && b.status == ATTN_OK && u[0] < -2 && v[0] < 0 && {1}_rates[b.rate] == 1);
}}
)",
                                         first, second);
  return {"gcc", "-std=c99", "-I", one.folder, "-I", other.folder, scratch_file("main.c", source)};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(firmware)

BOOST_AUTO_TEST_CASE(two_exports_of_any_precisions_work_together) {
  const fs::path scenario = pair_of_loops("tilt", "pan");
  for (const std::string first : {"float", "double"}) {
    for (const std::string second : {"float", "double"}) {
      BOOST_TEST_CONTEXT(first << " and " << second) {
        const Export tilt(scenario, {"--loop", "tilt", "--precision", first});
        const Export pan(scenario, {"--loop", "pan", "--precision", second});
        const Words firmware = firmware_for(tilt, "tilt", pan, "pan") + tilt.sources();
        BOOST_TEST(build_and_run(firmware + pan.sources()).status == 0);

        const Words with_one_core = firmware + Words{pan.folder / "pan_controller.c"};
        for (const char* file : {"pan_controller.c", "pan_controller.h"}) fs::copy(pan.folder / file, tilt.folder);
        const Words in_one_folder = firmware + Words{tilt.folder / "pan_controller.c"};
        if (first == second) {
          BOOST_TEST(build_and_run(with_one_core).status == 0);
          BOOST_TEST(build_and_run(in_one_folder).status == 0);
        } else {
          BOOST_TEST(mentions(build(with_one_core).err, "attn_decide_" + second));
          BOOST_TEST(mentions(build(in_one_folder).err, "of another precision or release than loop pan"));
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(names_that_differ_only_in_case_work_together) {
  const fs::path scenario = pair_of_loops("arm", "ARM");
  const Export lower(scenario, {"--loop", "arm"});
  const Export upper(scenario, {"--loop", "ARM"});
  BOOST_TEST(build_and_run(firmware_for(lower, "arm", upper, "ARM") + lower.sources() + upper.sources()).status == 0);

  const fs::path ambiguous = scratch_file(
      "ambiguous.c", "#include \"arm_controller.h\"\n#include \"ARM_controller.h\"\nint states = ARM_STATES;\n");
  BOOST_TEST(mentions(build({"gcc", "-c", "-I", lower.folder, "-I", upper.folder, ambiguous}).err, "undeclared"));
}

BOOST_AUTO_TEST_CASE(loops_with_one_name_in_c_are_told_apart_by_another) {
  const fs::path scenario = pair_of_loops("x-axis", "x_axis");
  const Export dashed(scenario, {"--loop", "x-axis"});
  const Export namesake(scenario, {"--loop", "x_axis"});
  BOOST_TEST(mentions(dashed.err, "both called x_axis in C"));
  BOOST_TEST(mentions(
      build({"gcc", "-c", "-include", dashed.folder / "x_axis_controller.h", namesake.folder / "x_axis_controller.c"})
          .err,
      "Two different exports are called x_axis"));

  const Export renamed(scenario, {"--loop", "x_axis", "--name", "slide"});
  BOOST_TEST(!mentions(renamed.err, "both called"));
  BOOST_TEST(
      build_and_run(firmware_for(dashed, "x_axis", renamed, "slide") + dashed.sources() + renamed.sources()).status ==
      0);
  for (const char* name : {"a b", "../up", "2nd", "attn_law", "x*/"})
    BOOST_TEST(program({"export", scenario, "--loop", "x_axis", "--name", name, "-o", scratch("none")}).status == 2,
               name);
}

BOOST_AUTO_TEST_CASE(firmware_for_the_first_header_still_builds) {
  const fs::path source = scratch_file("main.c", R"(#include "x_axis_controller.h"
#if !defined(X_AXIS_CONTROLLER_H) || X_AXIS_STATES != 1 || X_AXIS_RATES != 1 || X_AXIS_DELAY_NS != 0
#error
#endif
int main(void) {
  attn_real x[X_AXIS_STATES] = {1}, held[X_AXIS_INPUTS] = {0}, u[X_AXIS_INPUTS];
  const attn_decision full = x_axis_decide_within(x, held, 0, X_AXIS_ITERATION_LIMIT, 0, u);
  const attn_status cut = x_axis_decide_within(x, held, 0, 0, 0, u).status;
  return !(full.status == ATTN_OK && full.work.solves > 0 && full.interval < X_AXIS_INTERVALS && cut == ATTN_LIMITED &&
           x_axis_intervals_ns[full.interval] > 0 && attn_abs(u[0]) > 2 && ATTN_INFEASIBLE == 2 && ATTN_AT_REST == 3);
}
)");
  for (const char* precision : {"float", "double"}) {
    const Export exported(pair_of_loops("x-axis", "pan"), {"--loop", "x-axis", "--precision", precision});
    BOOST_TEST(build_and_run(Words{"gcc", "-std=c99", "-I", exported.folder, source} + exported.sources()).status == 0);
  }
}

BOOST_AUTO_TEST_CASE(a_header_of_the_first_release_may_come_first_and_is_refused_second) {
  const fs::path scenario = pair_of_loops("tilt", "pan");
  const Export pan(scenario, {"--loop", "pan", "--precision", "double"});
  // What that release's headers include: another guard, and one status less.
  const fs::path older = Export(scenario, {"--loop", "tilt"}).folder / "attn_law.h";
  const std::string text = replaced(slurp(older), "ATTN_CONTROL_LAW_H", "ATTN_LAW_H");
  std::ofstream(older) << replaced(text, "ATTN_NOT_FINITE", "");

  const fs::path source = scratch_file("main.c", R"(#include <math.h>
int main(void) {
  double x[2] = {1, 0}, u = 0;
  if (pan_decide(x, &u, 0, &u).status != ATTN_OK || !(u < 0) || sizeof(attn_real) != sizeof(float)) return 1;
  x[0] = (double)NAN;
  return pan_decide(x, &u, 0, &u).status != ATTN_NOT_FINITE;
}
)");
  const fs::path newer = pan.folder / "pan_controller.h";
  const fs::path object = scratch("main.o");
  BOOST_TEST(mentions(build({"gcc", "-c", "-include", newer, "-include", older, source}).err, "redeclaration"));
  BOOST_REQUIRE(build({"gcc", "-c", "-include", older, "-include", newer, source}, object).status == 0);
  BOOST_TEST(build_and_run(Words{"gcc", object} + pan.sources()).status == 0);
}

BOOST_AUTO_TEST_CASE(the_export_compiles_as_cpp) {
  const Export plain(example("reactor-aac-can"), {"--precision", "double"});
  const Export looking_ahead(example("reactor-mac-can"), {"--set", of_controller("select=lookahead")});
  for (const std::string compiler : {"g++", "clang++"}) {
    BOOST_TEST(build_and_run(Words{compiler, "-std=c++11", "-x", "c++"} + plain.with_self_test()).status == 0);
    BOOST_TEST(
        build_and_run(Words{compiler, "-std=c++20", "-O2", "-x", "c++"} + looking_ahead.with_self_test()).status == 0);
  }
  // A table in C++ finds a core in C.
  BOOST_TEST(
      build_and_run(Words{"gcc"} + plain.core() +
                    Words{"-x", "c++", plain.folder / "reactor_controller.c", plain.folder / "selftest/selftest.c"})
          .status == 0);
}

BOOST_AUTO_TEST_CASE(a_sample_that_is_not_finite_gives_no_input_for_the_shortest_interval) {
  // Without a delay, the prediction has a zero for all but one term of each state.
  const fs::path source = scratch_file("main.c", R"(#include <math.h>
#include "reactor_controller.h"
int main(void) {
  const attn_real bad[] = {NAN, INFINITY, -INFINITY};
  for (int k = 0; k < 3 * 6; ++k) {
    attn_real known[6] = {1, -2, 0, 1, 3, 0};
    attn_real* const held = known + 4;
    known[k / 3] = bad[k % 3];
    const attn_decision decision = reactor_decide(known, held, 3, held);
    if (decision.status != ATTN_NOT_FINITE || decision.interval != 0 || held[0] != 0 || held[1] != 0) return 1 + k;
    for (int i = 0; i < 4; ++i) known[i] = 1;
    if (reactor_decide(known, held, 3, held).status != ATTN_OK) return 100;
  }
  return 0;
}
)");
  for (const char* name : {"reactor-mac-ideal", "reactor-aac-can"}) {
    const Export exported(example(name));
    BOOST_TEST(build_and_run(Words{"gcc", "-O2", "-I", exported.folder, source} + exported.sources()).status == 0,
               name);
  }
}

BOOST_AUTO_TEST_CASE(what_the_firmware_leaves_out_is_named) {
  const auto warnings = [](const Words& overrides, Words options = {}) {
    for (const std::string& assignment : Words{of_controller("solver=dense")} + overrides)
      options.insert(options.end(), {"--set", assignment});
    return Export(example("reactor-aac-can"), options).err;
  };
  BOOST_TEST(warnings({of_controller("grants=uniform")}) == "");
  BOOST_TEST(warnings({of_controller("grants=uniform"), of_controller("guard=5 ms")}).find("not exported") ==
             std::string::npos);
  BOOST_TEST(mentions(warnings({of_controller("grants=scheduler")}), "the scheduler's grants are not exported"));
  BOOST_TEST(mentions(warnings({of_controller("solver=lp_solve")}), "lp_solve is not exported"));
  BOOST_TEST(
      mentions(warnings({"cpus.ecu.core=cortex-m7", of_controller("latency=counted")}, {"--precision", "double"}),
               "a run times this controller in float"));
}

BOOST_AUTO_TEST_SUITE_END()
