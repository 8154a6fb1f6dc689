#include "selection.hpp"

#include <attensim/io/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace attensim::fmi {
namespace {

bool chooses_exchange(const Description& description, const std::string& kind) {
  const bool exchanges = kind.empty() ? !description.exchange_library.empty() : kind == "model_exchange";
  if (!(exchanges ? description.exchange_library : description.simulation_library).empty()) return exchanges;
  throw BadInput("fmu_kind", fmt::format("this FMU is only for {}", exchanges ? "co_simulation" : "model_exchange"));
}

std::vector<Element> elements_of(const Variable& variable) {
  std::vector<Element> elements;
  elements.reserve(variable.size);
  for (std::size_t index = 0; index < variable.size; ++index) elements.push_back({&variable, index});
  return elements;
}

/// A variable or an element of one, by its own name or else by the one that it has in traces. `key` is inputs, outputs
/// or parameters. An output may be any variable, and a parameter any that has a start value.
std::vector<Element> find_named(const Description& description, const std::string& key, const std::string& name) {
  const std::string causality = key.substr(0, key.size() - 1);
  for (const bool is_exact : {true, false}) {
    const auto is_it = [&](const std::string& known) { return (is_exact ? known : plain_name(known)) == name; };
    for (const Variable& variable : description.variables) {
      if (key != "outputs" && variable.causality != causality && !(key == "parameters" && variable.is_settable))
        continue;
      std::vector<Element> elements = elements_of(variable);
      if (is_it(variable.name)) return elements;
      if (const auto found = std::ranges::find_if(elements, is_it, &Element::name); found != elements.end())
        return {*found};
    }
  }
  constexpr std::size_t most_listed = 60;
  std::vector<std::string> names;
  for (const Variable& variable : description.variables) {
    if (variable.causality == causality) names.push_back(in_quotes(variable.name));
  }
  const std::string more = names.size() > most_listed ? fmt::format(" and {} more", names.size() - most_listed) : "";
  names.resize(std::min(names.size(), most_listed));
  throw BadInput(key, fmt::format("{} is not among the FMU's {}; it has {}{}", in_quotes(name), key,
                                  names.empty() ? "none" : fmt::format("{}", fmt::join(names, ", ")), more));
}

/// Where none is named: all real ones. An FMU without outputs shows its states.
std::vector<Element> choose(const Description& description, const std::string& key, const Json& names) {
  std::vector<Element> chosen;
  for (const std::string name : names)
    std::ranges::copy(find_named(description, key, name), std::back_inserter(chosen));
  for (const Variable& variable : description.variables) {
    const bool is_real = variable.type == "Real" || variable.type.starts_with("Float");
    if (names.empty() && is_real && variable.causality + "s" == key)
      std::ranges::copy(elements_of(variable), std::back_inserter(chosen));
  }
  if (chosen.empty() && key == "outputs") chosen = description.states;
  if (chosen.empty() && key == "outputs") throw BadInput(key, "the FMU has no real outputs; name a variable to watch");
  return chosen;
}

}  // namespace

Selection::Selection(std::filesystem::path folder, const Json& asked)
    : description(folder),
      exchanges(chooses_exchange(description, asked["kind"])),
      inputs(choose(description, "inputs", asked["inputs"])),
      outputs(choose(description, "outputs", asked["outputs"])),
      folder_(std::move(folder)),
      library_(folder_, description, exchanges ? description.exchange_library : description.simulation_library) {
  for (const auto& [name, given] : asked["parameters"].items()) {
    const std::vector<double> values = given;
    std::vector<Element> elements = find_named(description, "parameters", name);
    if (values.size() != elements.size())
      throw BadInput("parameters",
                     fmt::format("{} takes {}", in_quotes(name), counted(std::ssize(elements), "number")));
    parameters_.emplace_back(std::move(elements), Eigen::Map<const Vector>(values.data(), std::ssize(values)));
  }
}

std::unique_ptr<Instance> Selection::instantiate(const Vector& x, const Vector& u) {
  auto instance = std::make_unique<Instance>(library_, description, folder_, exchanges);
  for (const auto& [elements, values] : parameters_) instance->write(elements, values);
  if (x.size() > 0) instance->write(description.states, x);
  instance->write(inputs, u);
  instance->initialise();
  return instance;
}

}  // namespace attensim::fmi
