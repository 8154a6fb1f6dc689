#include "description.hpp"

#include <attensim/io/text.hpp>

#include <fmt/format.h>

#include <map>
#include <pugixml.hpp>

namespace attensim::fmi {
namespace {

constexpr std::size_t largest_array = 1'000'000;

[[noreturn]] void refuse_description(const std::string& cause) {
  throw BadInput("fmu", "its modelDescription.xml " + cause);
}

/// The variables as they are read, by what the file refers to them with: an index in FMI 2, and a reference in FMI 3.
class Listing {
 public:
  Listing(pugi::xml_node list, int version, std::vector<Variable>& variables) : variables_(variables) {
    std::uint32_t index = 0;
    for (const pugi::xml_node node : list.children()) {
      if (node.type() == pugi::node_element)
        nodes_.emplace(version == 2 ? ++index : node.attribute("valueReference").as_uint(), node);
    }
    for (const pugi::xml_node node : list.children()) {
      if (node.type() == pugi::node_element) add(node, version);
    }
  }

  [[nodiscard]] pugi::xml_node node(pugi::xml_attribute key) const {
    const auto found = nodes_.find(key.as_uint());
    if (!key || found == nodes_.end())
      refuse_description(fmt::format("refers to a variable {} that it does not have", in_quotes(key.value())));
    return found->second;
  }

  void add_elements(pugi::xml_node node, std::vector<Element>& elements) const {
    const auto place = places_.find(node);
    if (place == places_.end()) refuse_description("has a state that is not a number");
    for (std::size_t index = 0; index < variables_[place->second].size; ++index)
      elements.push_back({&variables_[place->second], index});
  }

  /// The element that has the type's attributes.
  static pugi::xml_node typed(pugi::xml_node node, int version) {
    return version == 3 ? node
                        : node.find_child([](pugi::xml_node child) { return child.type() == pugi::node_element; });
  }

 private:
  void add(pugi::xml_node node, int version) {
    std::string type = typed(node, version).name();
    if (type == "String" || type == "Binary" || type == "Clock") return;
    if (type == "Enumeration") type = version == 2 ? "Integer" : "Int64";
    Variable variable{node.attribute("name").value(), node.attribute("valueReference").as_uint(), type,
                      node.attribute("causality").value()};
    variable.is_settable = typed(node, version).attribute("start") && variable.causality != "structuralParameter" &&
                           std::string_view(node.attribute("variability").value()) != "constant";
    for (const pugi::xml_node dimension : node.children("Dimension")) {
      const std::size_t length =
          (dimension.attribute("start") ? dimension : this->node(dimension.attribute("valueReference")))
              .attribute("start")
              .as_uint();
      variable.is_array = true;
      if ((variable.size *= length) > largest_array)
        refuse_description("has an array beyond the limit of a million entries");
    }
    places_.emplace(node, variables_.size());
    variables_.push_back(std::move(variable));
  }

  std::vector<Variable>& variables_;
  std::map<std::uint32_t, pugi::xml_node> nodes_;
  std::map<pugi::xml_node, std::size_t> places_;
};

std::string library_of(pugi::xml_node kind) {
  std::string name = kind.attribute("modelIdentifier").value();
  if (name.find('/') != std::string::npos) refuse_description("has a modelIdentifier that is a path");
  return name;
}

}  // namespace

Description::Description(const std::filesystem::path& folder) {
  pugi::xml_document document;
  if (!std::filesystem::is_regular_file(folder / "modelDescription.xml"))
    throw BadInput("fmu", "it is no FMU, as it has no modelDescription.xml");
  if (const pugi::xml_parse_result parsed = document.load_file((folder / "modelDescription.xml").c_str()); !parsed)
    refuse_description(fmt::format("is not XML: {} at byte {}", parsed.description(), parsed.offset));
  const pugi::xml_node root = document.child("fmiModelDescription");
  const std::string_view stated = root.attribute("fmiVersion").value();
  if (!stated.starts_with("2.") && !stated.starts_with("3."))
    refuse_description(fmt::format("is for FMI {}; export it for 2.0 or 3.0", in_quotes(stated)));
  version = stated.front() - '0';
  token = root.attribute(version == 2 ? "guid" : "instantiationToken").value();
  exchange_library = library_of(root.child("ModelExchange"));
  simulation_library = library_of(root.child("CoSimulation"));
  if (exchange_library.empty() && simulation_library.empty())
    refuse_description("offers neither model exchange nor co-simulation");
  takes_partial_steps = root.child("CoSimulation").attribute("canHandleVariableCommunicationStepSize").as_bool();

  const Listing listing(root.child("ModelVariables"), version, variables);
  const pugi::xml_node structure = root.child("ModelStructure");
  for (const pugi::xml_node entry : version == 2 ? structure.child("Derivatives").children("Unknown")
                                                 : structure.children("ContinuousStateDerivative")) {
    const pugi::xml_node rate = listing.node(entry.attribute(version == 2 ? "index" : "valueReference"));
    listing.add_elements(rate, rates);
    listing.add_elements(listing.node(Listing::typed(rate, version).attribute("derivative")), states);
  }
  if (states.size() != rates.size()) refuse_description("has a derivative of another size than its state");
  std::vector<Element> crossings;
  for (const pugi::xml_node entry : structure.children("EventIndicator"))
    listing.add_elements(listing.node(entry.attribute("valueReference")), crossings);
  indicators = version == 2 ? root.attribute("numberOfEventIndicators").as_uint() : crossings.size();
  if (indicators > largest_array) refuse_description("has more than the limit of a million event indicators");
}

}  // namespace attensim::fmi
