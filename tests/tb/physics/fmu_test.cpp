#include "support/program.hpp"

#include <attensim/core/time.hpp>
#include <attensim/io/text.hpp>

#include <fmt/format.h>

#include <fstream>

using namespace attensim;
using namespace attensim::test;

namespace {

/// The variables of ball.c, in the order of their references.
std::string ball_variables(int version) {
  constexpr const char* state = R"(initial="exact")";
  constexpr const char* parameter = R"(causality="parameter" variability="fixed")";
  const int first = version == 2 ? 1 : 0;
  const std::vector<std::array<std::string, 3>> variables{
      {"height", state, R"(start="1")"},
      {"speed", state, R"(start="0")"},
      {"der(height)", "", fmt::format(R"(derivative="{}")", first)},
      {"der(speed)", "", fmt::format(R"(derivative="{}")", first + 1)},
      {"push", R"(causality="input")", R"(start="0")"},
      {"level", R"(causality="output")", ""},
      {"clearance", "", ""},
      {"gravity", parameter, R"(start="0")"},
      {"spring.stiffness", parameter, R"(start="0")"},
      {"damping", parameter, R"(start="0")"},
      {"floor", parameter, R"(start="-1e9")"},
      {"weightless_at", parameter, R"(start="1e9")"},
      {"mishap", parameter, R"(start="0")"}};
  std::string text;
  for (int reference = 0; const auto& [name, common, typed] : variables) {
    const std::string named = fmt::format(R"(name="{}" valueReference="{}" {})", name, reference++, common);
    text += version == 2 ? fmt::format("<ScalarVariable {}><Real {}/></ScalarVariable>\n", named, typed)
                         : fmt::format("<Float64 {} {}/>\n", named, typed);
  }
  return text;
}

/// An unpacked FMU. One that hides its states is for co-simulation alone.
fs::path build_ball(int version, bool hides_states = false) {
  fs::path folder = scratch("ball");
  const fs::path binaries = folder / "binaries" / (version == 2 ? "linux64" : "x86_64-linux");
  fs::create_directories(binaries);
  const Outcome built =
      execute({"cc", "-shared", "-fPIC", "-O1", "-Wall", "-Wextra", "-Werror", fmt::format("-DFMI={}", version),
               source_path("tests/tb/physics/ball.c"), "-o", binaries / "ball.so", "-lm"});
  BOOST_REQUIRE_MESSAGE(built.status == 0, built.err);
  const char* structure = version == 2 ? R"(<Derivatives><Unknown index="3"/><Unknown index="4"/></Derivatives>)"
                                       : R"(<ContinuousStateDerivative valueReference="2"/>
                                            <ContinuousStateDerivative valueReference="3"/><EventIndicator valueReference="6"/>)";
  std::ofstream(folder / "modelDescription.xml") << fmt::format(
      R"(<fmiModelDescription fmiVersion="{}.0" modelName="ball" {}>{}
         <CoSimulation modelIdentifier="ball" canHandleVariableCommunicationStepSize="true"/>
         <ModelVariables>{}</ModelVariables><ModelStructure>{}</ModelStructure></fmiModelDescription>)",
      version, version == 2 ? R"(guid="ball" numberOfEventIndicators="1")" : R"(instantiationToken="ball")",
      hides_states ? "" : R"(<ModelExchange modelIdentifier="ball"/>)", ball_variables(version),
      hides_states ? "" : structure);
  return folder;
}

/// `more` is Python, which may add to the ZipFile `z`.
fs::path packed(const fs::path& folder, const std::string& more = "") {
  fs::path archive = scratch("ball.fmu");
  const Outcome outcome = execute({"/usr/bin/python3", "-c", R"(import pathlib, sys, zipfile
z = zipfile.ZipFile(sys.argv[2], "w", zipfile.ZIP_DEFLATED)
for file in pathlib.Path(sys.argv[1]).rglob("*"): z.write(file, file.relative_to(sys.argv[1]))
)" + more + "\nz.close()",
                                   folder, archive});
  BOOST_REQUIRE_MESSAGE(outcome.status == 0, outcome.err);
  return archive;
}

/// Its controller does nothing, at instants between the plant's steps.
fs::path left_alone(const fs::path& fmu) {
  return scratch_file("ball.yaml", fmt::format(R"(duration: 1 s
loops:
  a:
    plant: {{fmu: {}, parameters: {{gravity: 10}}}}
    controller: {{system: {{D: [0]}}, intervals: [10.3 ms]}}
)",
                                               fmu.string()));
}

const Words to_a_set_point{"duration=8s",
                           "loops.a.plant.parameters={gravity: 10, spring.stiffness: 4, damping: 1}",
                           "loops.a.reference=[{value: {level: 0.5}}]",
                           "loops.a.controller=null",
                           "loops.a.platform={bus: can0}",
                           "buses={can0: {}}",
                           "requirements={overshoot: 10%, settling_time: 4 s, steady_error: 1%}"};

Outcome attempt(const fs::path& fmu, const Words& overrides = {}) {
  Words words{"run", left_alone(fmu), "-o", scratch("run")};
  for (const std::string& assignment : overrides) words.insert(words.end(), {"--set", "loops.a.plant." + assignment});
  return program(words);
}

boost::test_tools::predicate_result ends_with(const Outcome& outcome, int status, const std::string& words) {
  return mentions(fmt::format("{}{}", outcome.status == status ? "" : "(another status) ", outcome.err),
                  outcome.status == status ? words : fmt::format("status {}", status));
}

}  // namespace

BOOST_AUTO_TEST_SUITE(fmus)

BOOST_AUTO_TEST_CASE(both_versions_and_kinds_bounce_where_the_closed_form_does) {
  const double impact = std::sqrt(0.2);
  const double weightless_at = 0.7003;
  const auto height_at = [&](double t) {
    if (t < impact) return 1 - 5 * t * t;
    const double flight = std::min(t, weightless_at) - impact;
    return (8 * impact - 5 * flight) * flight + (8 * impact - 10 * flight) * (t - impact - flight);
  };
  for (const int version : {2, 3}) {
    const fs::path folder = build_ball(version);
    // The ball's own solver finds an event to a microsecond.
    for (const auto& [kind, tolerance] : {std::pair{"model_exchange", 1e-10}, {"co_simulation", 2e-5}}) {
      for (const fs::path& fmu : {folder, packed(folder)}) {
        const Run run(left_alone(fmu), {fmt::format("loops.a.plant.fmu_kind={}", kind),
                                        "loops.a.plant.parameters={gravity: 10, floor: 0, weightless_at: 0.7003}"});
        double error = 0;
        const std::vector<CsvRow> rows = run.table("a.states.csv");
        for (const CsvRow& row : rows)
          error = std::max(error, std::abs(row.real("y1") - height_at(row.real("time_ns") / 1e9)));
        BOOST_TEST((rows.size() == 1001 && error < tolerance), "FMI " << version << " " << kind << ": " << error);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_designed_controller_takes_it_to_a_set_point_and_tracing_changes_nothing) {
  const Run run(left_alone(build_ball(3)), to_a_set_point, "csv,vcd,report");
  BOOST_TEST(run.status == 0, run.out);
  const Json design = run.json("design.json")["loops"]["a"];
  BOOST_TEST(mentions(design["verdict"], "That is for the linearisation at height = 0.5, push = 12 and all else 0"));
  BOOST_TEST(design["linearisation"]["A"][1][0].get<double>() == -4, boost::test_tools::tolerance(1e-7));
  BOOST_TEST(run.table("a.states.csv").back().real("u1") == 12, boost::test_tools::tolerance(1e-3));
  BOOST_TEST(Run(run.folder / "scenario.json", {}, "none").json("summary.json") == run.json("summary.json"));
  BOOST_TEST(Run(run.folder / "scenario.json", {"loops.a.plant.fmu_kind=co_simulation"}, "none").status == 0);
}

BOOST_AUTO_TEST_CASE(one_that_hides_its_states_needs_a_model_or_your_own_controller) {
  const fs::path scenario = left_alone(build_ball(2, true));
  Words overrides = to_a_set_point;
  Words design{"design", scenario};
  for (const std::string& assignment : overrides) design.insert(design.end(), {"--set", assignment});
  BOOST_TEST(ends_with(program(design), 2, "this FMU hides its states"));

  overrides.emplace_back("loops.a.plant.parameters={spring.stiffness: 4, damping: 1, height: 0}");
  overrides.emplace_back("loops.a.plant.model={A: [[0, 1], [-4, -1]], B: [0, 1], C: [[1, 0]]}");
  const Run modelled(scenario, overrides);
  BOOST_TEST(modelled.status == 0, modelled.out);
  BOOST_TEST(Run(modelled.folder / "scenario.json").json("summary.json") == modelled.json("summary.json"));
  overrides.back() = "loops.a.controller={pid: {kp: 20, ki: 25, kd: 7, b: 0.3}, intervals: [10 ms]}";
  const Run under_pid(scenario, overrides);
  BOOST_TEST(under_pid.status == 0, under_pid.out);
}

BOOST_AUTO_TEST_CASE(a_wrong_name_lists_those_there_are) {
  const fs::path fmu = build_ball(2);
  BOOST_TEST(ends_with(attempt(fmu, {"inputs=[force]"}), 2, "'force' is not among the FMU's inputs; it has 'push'"));
  BOOST_TEST(ends_with(attempt(fmu, {"outputs=[hight]"}), 2, "outputs; it has 'level'"));
  BOOST_TEST(ends_with(attempt(fmu, {"parameters={mass: 1}"}), 2, "it has 'gravity', 'spring.stiffness', 'damping'"));
}

BOOST_AUTO_TEST_CASE(an_error_a_crash_and_a_hang_end_the_run_with_their_cause) {
  for (const int version : {2, 3}) {
    const fs::path fmu = build_ball(version);
    for (const char* kind : {"fmu_kind=model_exchange", "fmu_kind=co_simulation"}) {
      BOOST_TEST(ends_with(attempt(fmu, {kind, "parameters.mishap=1"}), 3, "Error. It said: the spring has snapped"));
      BOOST_TEST(ends_with(attempt(fmu, {kind, "parameters.mishap=2"}), 3, "crashed"));
    }
    const Outcome ended = attempt(fmu, {"parameters.mishap=4"});
    BOOST_TEST((ended.status == 1 && mentions(ended.out, "asked to end the simulation")), ended.out);
  }
  BOOST_TEST(ends_with(attempt(build_ball(2), {"parameters.mishap=3", "timeout=2s"}), 3, "within 2 s"));
}

BOOST_AUTO_TEST_CASE(one_that_cannot_run_here_says_why) {
  const fs::path fmu = build_ball(2);
  const fs::path library = fmu / "binaries/linux64/ball.so";
  const fs::path absent = scratch("libabsent.so");
  execute({"cc", "-shared", "-x", "c", "/dev/null", "-Wl,-soname,libabsent.so", "-o", absent});
  execute({"cc", "-shared", "-x", "c", "/dev/null", "-x", "none", "-Wl,--no-as-needed", absent, "-o", library});
  BOOST_TEST(ends_with(attempt(fmu), 2, "libabsent.so"));
  fs::copy_file(absent, library, fs::copy_options::overwrite_existing);
  BOOST_TEST(ends_with(attempt(fmu), 2, "its library has no function fmi2Instantiate"));
  fs::rename(library.parent_path(), fmu / "binaries/win64");
  BOOST_TEST(ends_with(attempt(fmu), 2, "it has binaries for 'win64'"));
  std::ofstream(fmu / "modelDescription.xml") << R"(<fmiModelDescription fmiVersion="1.0"/>)";
  BOOST_TEST(ends_with(attempt(fmu), 2, "is for FMI '1.0'"));
  BOOST_TEST(ends_with(attempt(scratch_file("text.fmu", "no archive")), 2, "it is not a whole ZIP archive"));
}

BOOST_AUTO_TEST_CASE(nothing_is_unpacked_outside_its_folder_or_past_the_limit) {
  const fs::path folder = build_ball(2);
  const fs::path outside = scratch("outside");
  for (const std::string& name : {outside.string(), "resources/../../../../../.." + outside.string()}) {
    const fs::path fmu = packed(folder, fmt::format("z.writestr('{}', 'x')", name));
    BOOST_TEST(ends_with(attempt(fmu), 2, "would be unpacked outside its folder"));
  }
  BOOST_TEST(!fs::exists(outside));
  const auto claiming = [&](const char* size) {
    return attempt(packed(folder, fmt::format("z.writestr('big', 'x' * 999); z.getinfo('big').file_size = {}", size)));
  };
  BOOST_TEST(ends_with(claiming("2 ** 30 + 1"), 2, "exceeds the limit of 1 GiB"));
  BOOST_TEST(ends_with(claiming("5"), 2, "its entry 'big' is damaged"));
}

BOOST_AUTO_TEST_CASE(a_stored_scenario_says_when_the_file_has_changed) {
  const fs::path fmu = packed(build_ball(3));
  const Run run(left_alone(fmu));
  BOOST_TEST(run.json("scenario.json")["loops"]["a"]["plant"]["fmu_sha256"] ==
             execute({"sha256sum", fmu}).out.substr(0, 64));
  BOOST_TEST(!mentions(Run(run.folder / "scenario.json").out, "has changed"));
  fs::copy_file(packed(build_ball(3), "z.comment = b'new'"), fmu, fs::copy_options::overwrite_existing);
  BOOST_TEST(
      mentions(Run(run.folder / "scenario.json").json("summary.json")["warnings"].dump(), "'ball.fmu' has changed"));
}

BOOST_AUTO_TEST_SUITE_END()
