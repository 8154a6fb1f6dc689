#include "commands.hpp"

#include <attensim/controller/loop_setup.hpp>
#include <attensim/design/system_design.hpp>
#include <attensim/io/errors.hpp>
#include <attensim/io/output_file.hpp>
#include <attensim/io/output_folder.hpp>
#include <attensim/io/text.hpp>
#include <attensim/scenario/keywords.hpp>
#include <attensim/target/c_export.hpp>
#include <attensim/target/c_name.hpp>
#include <attensim/target/node_export.hpp>
#include <attensim/target/omissions.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace attensim::cli {
namespace {

std::size_t choose_loop(const Scenario& scenario, const std::string& name) {
  std::vector<std::string_view> names;
  for (const LoopSpec& loop : scenario.loops) names.push_back(loop.config.name);
  if (names.empty()) scenario.field()["loops"].fail("there is no loop to export");
  if (name.empty() && names.size() > 1)
    throw InputError(fmt::format("--loop: the scenario has several loops; name one of: {}", fmt::join(names, ", ")));
  const std::size_t index = name.empty() ? 0 : std::ranges::find(names, name) - names.begin();
  if (index == names.size())
    throw InputError(fmt::format("--loop: there is no loop {}; {}", in_quotes(name), suggestion(name, names)));
  const LoopConfig& loop = scenario.loops[index].config;
  if (!kind_of(loop.law).is_exported())
    scenario.field()["loops"][loop.name]["controller"]["law"].fail(
        kind_of(loop.law).has_source() ? "this law is your own C file, so there is nothing to export"
                                       : "this law is not in C, so it cannot be exported");
  return index;
}

void require_c_name(const std::string& name) {
  constexpr std::size_t longest = 128;
  if (name == c_name(name) && name.size() <= longest) return;
  throw InputError(
      fmt::format("--name: {} must be up to {} letters, digits and '_', and start with a letter but not with 'attn'",
                  in_quotes(name), longest));
}

void warn_of_namesakes(const Scenario& scenario, const LoopSpec& loop) {
  const std::string name = c_name(loop.config.name);
  for (const LoopSpec& other : scenario.loops) {
    if (&other == &loop || c_name(other.config.name) != name) continue;
    fmt::print(
        stderr,
        "warning: loops {} and {} are both called {} in C; to have them in one firmware, export one with --name\n",
        loop.config.name, other.config.name, name);
  }
}

/// `simulated` is the precision that the scenario states, which --precision may have replaced.
void warn_of_differences(const SystemDesign& design, std::size_t index, Precision simulated) {
  const LoopSpec& loop = design.scenario.loops[index];
  const Latency& latency = loop.config.latency;
  const Certificate& certificate = design.loops[index].certificate;
  if (certificate.certified() && latency.precision == Precision::float32 &&
      !survives_float(loop.config.law, certificate))
    fmt::print(stderr,
               "warning: rounding in float is more than the certificate has to spare; use --precision double\n");

  const CpuConfig* cpu = design.scenario.cpu_of(loop);
  const bool precision_sets_time = cpu != nullptr && cpu->core != "generic" &&
                                   (latency.kind == Latency::Kind::counted || latency.kind == Latency::Kind::emulated);
  const bool is_redesigned = keeps_envelope(loop.config.law) && simulated == Precision::float64;
  if ((precision_sets_time || is_redesigned) && latency.precision != simulated) {
    fmt::print(stderr,
               "warning: a run {2} this controller in {0}, and the firmware computes in {1}; simulate with "
               "'precision: {1}' to see that\n",
               keywords::precisions.name_of(simulated), keywords::precisions.name_of(latency.precision),
               is_redesigned ? "designs" : "times");
  }
  for (const std::string& omission : export_omissions(loop.config)) fmt::print(stderr, "warning: {}\n", omission);
}

void require_no_other_controller(const std::filesystem::path& folder, const SourceFiles& files) {
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(folder, absent)) {
    if (const std::string name = entry.path().filename(); name.ends_with("_controller.c") && !files.contains(name)) {
      throw InputError(folder, 0, fmt::format("it holds {}, from another loop; give each loop its own folder", name));
    }
  }
}

}  // namespace

Action define_export(CLI::App& command) {
  struct Options : ScenarioOptions {
    std::string loop;
    std::string name;
    std::string precision;
  };
  const auto options = std::make_shared<Options>();
  command.description("Write a loop's controller and its nodes as C99, with a self-test");
  options->declare(command);
  options->declare_output(command, "-export");
  command.add_option("--loop", options->loop, "Which loop, if there are several")->type_name("NAME");
  command.add_option("--name", options->name, "What its files and functions start with (default: the loop's name)")
      ->type_name("NAME");
  command
      .add_option("--precision", options->precision,
                  "float or double (default: the controller's 'precision', which is float)")
      ->type_name("TYPE")
      ->transform(CLI::IsMember({"float", "double"}, CLI::ignore_case).description(""));
  command.footer("Example:\n  attensim export plant.yaml -o firmware/controller");

  return [options] {
    const bool renamed = !options->name.empty();
    if (renamed) require_c_name(options->name);
    Scenario scenario = options->load();
    const std::size_t index = choose_loop(scenario, options->loop);
    Latency& latency = scenario.loops[index].config.latency;
    const Precision simulated = latency.precision;
    scenario.loops[index].must_suit_float = simulated == Precision::float32;  // as in a run, whose design this is
    if (!options->precision.empty()) latency.precision = keywords::precisions.at(options->precision);
    const SystemDesign design = design_with_progress(std::move(scenario));
    const LoopSpec& loop = design.scenario.loops[index];
    const Precision precision = loop.config.latency.precision;
    const LoopDesign& found = design.loops[index];

    const CExport exported(renamed ? options->name : loop.config.name, loop.config.law,
                           law_context(loop.config, design.scenario.bus_of(loop)), precision);
    SourceFiles files = exported.controller();
    files["selftest/selftest.c"] = exported.self_test();
    for (auto& [name, content] : export_nodes(exported.text(), loop.config, design.scenario.wiring_of(loop)))
      files["nodes/" + name] = std::move(content);
    require_no_other_controller(options->folder(), files);
    OutputFolder folder(options->folder(), "export");
    for (const auto& [name, content] : files) write_file(folder.add(name), content);

    fmt::print(stderr, "{}", design_warnings(design));
    if (!renamed) warn_of_namesakes(design.scenario, loop);
    warn_of_differences(design, index, simulated);
    fmt::print("Wrote the {} controller of loop {} to {}, in {}\nConstant tables: {} bytes\nWorking memory: {} bytes\n",
               loop.config.law.name, loop.config.name, folder.path().string(), keywords::precisions.name_of(precision),
               exported.table_bytes(), exported.memory_bytes());
    return (found.assessment ? found.assessment->holds : found.certificate.certified()) ? ExitStatus::holds
                                                                                        : ExitStatus::answer_is_no;
  };
}

}  // namespace attensim::cli
