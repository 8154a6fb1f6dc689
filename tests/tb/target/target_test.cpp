#include "support/program.hpp"

#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/target/emulated_core.hpp>

#include <fstream>

using namespace attensim;
using namespace attensim::test;

namespace {

fs::path export_to_folder(const std::string& name, Words extra = {}) {
  fs::path folder = scratch("export");
  extra.insert(extra.begin(), {"export", example(name), "-o", folder});
  const Outcome outcome = program(extra);
  BOOST_REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
  BOOST_TEST(mentions(outcome.out, "Working memory: "));
  return folder;
}

SourceFiles sources_in(const fs::path& folder) {
  SourceFiles files;
  for (const auto& file : fs::recursive_directory_iterator(folder)) {
    if (file.path().extension() == ".c" || file.path().extension() == ".h")
      files[fs::relative(file, folder)] = slurp(file);
  }
  return files;
}

/// Compiles strictly, and returns the output's path.
fs::path compile_strictly(Words command, const fs::path& folder, bool with_self_test) {
  fs::path output = scratch("output");
  command.insert(command.end(),
                 {"-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Wdouble-promotion", "-Werror", "-o", output});
  for (const auto& [name, content] : sources_in(folder)) {
    if (name.ends_with(".c") && (with_self_test || !name.starts_with("selftest"))) command.push_back(folder / name);
  }
  const Outcome outcome = execute(command);
  BOOST_REQUIRE_MESSAGE(outcome.status == 0 && outcome.err.empty(), outcome.err);
  return output;
}

fs::path link_for_target(const fs::path& folder) {
  Words command = target_flags("cortex-m4f");
  command.insert(command.begin(), {"arm-none-eabi-gcc", "-r", "-nostdlib"});
  return compile_strictly(command, folder, false);
}

struct Call {
  std::uint64_t cycles;
  std::int32_t result;
};

Call call_once(const std::string& core, const SourceFiles& sources) {
  Call call{0, -1};
  call.cycles = EmulatedCore(core, sources, sizeof call.result, 100'000'000)
                    .call(std::as_writable_bytes(std::span(&call.result, 1)));
  return call;
}

std::string failure_of(const std::string& body) {
  try {
    call_once("cortex-m4f", {{"a.c", "void entry(volatile int* box) { " + body + " }"}});
  } catch (const RunError& error) {
    return error.what();
  }
  return "no failure";
}

Words emulated_on(const std::string& core) {
  return {of_controller("latency=emulated"), "cpus.ecu.core=" + core, "cpus.ecu.clock=168 MHz"};
}

}  // namespace

BOOST_AUTO_TEST_SUITE(target_code)

BOOST_AUTO_TEST_CASE(the_export_compiles_cleanly_and_passes_its_self_test_everywhere) {
  for (const auto& [name, extra] :
       std::vector<std::pair<std::string, Words>>{{"reactor-mac-can", {}},
                                                  {"reactor-aac-can", {"--precision", "double"}},
                                                  {"reactor-mac-ideal", {"--set", of_controller("select=lookahead")}},
                                                  {"three-servos", {"--loop", "y"}}}) {
    const fs::path folder = export_to_folder(name, extra);
    BOOST_TEST(slurp(folder / "attn_dense.c") == slurp(source_path("models/lp/c99/attn_dense.c")));
    BOOST_TEST(execute({compile_strictly({"gcc", "-O2"}, folder, true)}).status == 0, name);
    link_for_target(folder);
    SourceFiles sources = sources_in(folder);
    sources["entry.c"] = "int main(void); void entry(int* result) { *result = main(); }";
    for (const char* core : {"cortex-m4f", "cortex-m7"})
      BOOST_TEST(call_once(core, sources).result == 0, name << " on " << core);
  }
}

BOOST_AUTO_TEST_CASE(the_self_test_notices_a_changed_table) {
  const fs::path folder = export_to_folder("reactor-mac-can");
  const std::string changed = replaced(slurp(folder / "reactor_controller.c"), "3.3123F, /* beta */", "0.33F,");
  std::ofstream(folder / "reactor_controller.c") << changed;
  BOOST_TEST(execute({compile_strictly({"gcc"}, folder, true)}).status > 0);
}

BOOST_AUTO_TEST_CASE(one_loop_is_not_exported_over_another) {
  const fs::path folder = export_to_folder("three-servos", {"--loop", "x"});
  BOOST_TEST(program({"export", example("three-servos"), "--loop", "y", "-o", folder}).status == 2);
  BOOST_TEST(fs::exists(folder / "x_controller.c"));
}

BOOST_AUTO_TEST_CASE(any_loop_name_makes_valid_c) {
  for (const std::string name : {"2nd-axis", "attn", "float"}) {
    const fs::path folder = scratch("export");
    program({"export", scratch_file("s.yaml", replaced(slurp(paper_pendulum()), "  pendulum:", "  " + name + ":")),
             "-o", folder});
    BOOST_TEST(execute({compile_strictly({"gcc", "-I", folder}, folder, true)}).status == 0, name);
  }
}

BOOST_AUTO_TEST_CASE(the_reactor_fits_a_small_microcontroller) {
  const fs::path folder = scratch("export");
  const std::string printed = program({"export", example("reactor-mac-can"), "-o", folder}).out;
  const fs::path object = link_for_target(folder);
  std::istringstream sizes(std::string(split(execute({"arm-none-eabi-size", object}).out, '\n').at(1)));
  int flash = 0;
  int data = -1;
  int memory = 0;
  sizes >> flash >> data >> memory;
  BOOST_TEST_MESSAGE("flash " << flash << ", RAM " << memory);
  BOOST_TEST((flash > 1000 && flash <= 16 * 1024 && data == 0 && memory <= 3 * 1024));  // which leaves 1 KiB of stack
  BOOST_TEST(mentions(printed, "Working memory: " + std::to_string(memory) + " bytes"));
  BOOST_TEST(
      trimmed(replaced(replaced(execute({"arm-none-eabi-nm", "-uj", object}).out, "memset", ""), "memcpy", "")) == "");
}

BOOST_AUTO_TEST_CASE(cycles_follow_the_documented_model) {
  const SourceFiles sources{{"a.c", R"(__attribute__((naked)) void entry(int* box) { __asm__(
      "push {r4, r5}; movs r1, #10; 1: ldr r2, [r0]; vdiv.f32 s0, s0, s1; vadd.f32 s0, s0, s1; subs r1, #1; bne 1b;"
      "vldr s2, [r0]; sdiv r2, r2, r0; str.w r1, [r0]; pop {r4, r5}; bx lr"); })"}};
  // The call and nine turns of the loop are taken branches.
  BOOST_TEST(call_once("cortex-m4f", sources).cycles ==
             3 + 1 + 10 * (2 + 14 + 1 + 1 + 1) + 2 + 7 + 2 + 3 + 1 + 10 * 2U);
}

BOOST_AUTO_TEST_CASE(the_m7_issues_two_at_once_and_waits_for_results) {
  const auto cycles_of = [](const std::string& code) {
    const auto repeated = [&](const char* times) {
      return call_once("cortex-m7", {{"a.c", "__attribute__((naked)) void entry(int* box) { __asm__(\".rept " +
                                                 std::string(times) + ";" + code + "; .endr; bx lr\"); }"}})
          .cycles;
    };
    return (repeated("40") - repeated("20")) / 20;
  };
  BOOST_TEST(cycles_of("adds r1, #1; adds r2, #1") == 1U);
  BOOST_TEST(cycles_of("adds r1, #1; adds r1, #1") == 2U);
  BOOST_TEST(cycles_of("vadd.f32 s0, s0, s4; vmul.f32 s0, s0, s4") == 6U);
  BOOST_TEST(cycles_of("vadd.f32 s0, s0, s4; vadd.f32 s1, s1, s4; vadd.f32 s2, s2, s4") == 3U);
  BOOST_TEST(cycles_of("cmp r0, r0; beq 1f; nop; 1:") == 7U);  // a branch that is taken for the first time
}

BOOST_AUTO_TEST_CASE(every_failure_of_the_target_has_a_clear_message) {
  BOOST_TEST(mentions(failure_of("this is not C"), "arm-none-eabi-gcc failed to compile"));
  BOOST_TEST(mentions(failure_of("box[-100000] = 1;"), "it faulted: Invalid memory write"));
  BOOST_TEST(mentions(failure_of("__builtin_trap();"), "it faulted"));
  BOOST_TEST(
      mentions(failure_of("for (;;) { for (int i = 0; i < 50; ++i) *box = *box / 7; }"), "may be in an endless loop"));

  const fs::path folder = scratch("run");
  const Outcome bare =
      execute({"env", "PATH=/nowhere", ATTENSIM_PROGRAM, "run", example("reactor-mac-can"), "-o", folder, "--set",
               of_controller("latency=emulated"), "--set", "cpus.ecu.core=cortex-m7"});
  BOOST_TEST((bare.status == 3 && !fs::exists(folder)));
  BOOST_TEST(mentions(bare.err, "apt install gcc-arm-none-eabi"));
}

BOOST_AUTO_TEST_CASE(emulated_runs_pass_repeat_and_stay_within_the_bound) {
  for (const char* name : {"reactor-mac-can", "reactor-aac-can"}) {
    for (const char* core : {"cortex-m4f", "cortex-m7"}) {
      Words overrides = emulated_on(core);
      overrides.insert(overrides.end(), {"duration=40", of_plant("step=50 ms"),
                                         "buses.can0.messages={}"});  // long enough to come to rest
      const Run run(example(name), overrides);
      BOOST_TEST(run.status == 0, run.out);
      BOOST_TEST(run.total("/loops/reactor/at_rest") > 0);
      const double slowest = run.total("/loops/reactor/worst_compute_ns");
      BOOST_TEST_MESSAGE(name << " on " << core << ": slowest decision " << slowest << " ns");
      BOOST_TEST(slowest <= run.json("design.json")["loops"]["reactor"]["execution_bound_ns"].get<double>());
      BOOST_TEST(slowest < 1e6);
      BOOST_TEST(slurp(Run(run.folder / "scenario.json").folder / "reactor.executions.csv") ==
                 slurp(run.folder / "reactor.executions.csv"));
    }
  }
}

BOOST_AUTO_TEST_CASE(counted_latency_is_near_emulated_on_plants_it_was_not_fitted_to) {
  for (const auto& [name, loop] : {std::pair{"reactor-mac-can", "reactor"},
                                   {"reactor-aac-can", "reactor"},
                                   {"three-servos", "x"},
                                   {"load-burst", "pendulum"}}) {
    for (const std::string core : {"cortex-m4f", "cortex-m7"}) {
      const auto mean_compute = [&, scenario = name, controller = std::string("loops.") + loop + ".controller.",
                                 file = std::string(loop)](const std::string& latency) {
        const auto rows =
            Run(example(scenario), {controller + latency, controller + "solver=dense", "cpus.ecu.core=" + core})
                .table(file + ".executions.csv");
        double sum = 0;
        for (const CsvRow& row : rows) sum += row.real("compute_ns");
        return sum / static_cast<double>(rows.size());
      };
      const double error = mean_compute("latency=counted") / mean_compute("latency=emulated") - 1;
      // The M7's counts leave out dual issue. They are part of released timing traces, so they stay that much higher.
      BOOST_TEST(std::abs(error - (core == "cortex-m7" ? 0.3 : 0)) < 0.1, name << " on " << core << ": " << error);
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(external_target_code)

BOOST_AUTO_TEST_CASE(single_precision_passes_the_audit_on_both_cores) {
  for (const std::string name : {"reactor-mac-can", "reactor-aac-can"}) {
    for (const char* core : {"cortex-m4f", "cortex-m7"}) {
      const Run run(reference("scenarios/" + name + ".yaml"), emulated_on(core));
      BOOST_TEST(run.status == 0, run.out);
      BOOST_TEST(passes_audit(run));
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
