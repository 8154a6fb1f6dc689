// The names of a plant's signals, and the reference that uses them.

#include <attensim/io/text.hpp>
#include <attensim/scenario/declarations.hpp>
#include <attensim/scenario/write.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

constexpr double largest_reference = 1e30;

Value as_names(std::vector<std::string>& names, std::function<Index()> count, const char* noun) {
  const auto read = [&names, count = std::move(count), noun](const Field& field) {
    const std::vector<Field> items = field.items();
    if (std::ssize(items) != count())
      field.fail(fmt::format("there are {}, and the plant has {}", counted(std::ssize(items), "name"),
                             counted(count(), noun)));
    names = read_names(field);
  };
  return {read, [&names] { return names.empty() ? Json() : Json(names); },
          [] { return json_schema::list(json_schema::text()); }};
}

/// Gives a value to the outputs that it names, or to all.
void read_set_point(const Field& field, const PlantConfig& plant, const MatrixReader& reader, Vector& value,
                    std::set<Index>& named) {
  if (!field.is(Node::Kind::map)) {
    value = reader.vector(field, plant.outputs(), "an entry for each output, or else {NAME: value}");
    for (Index output = 0; output < value.size(); ++output) named.insert(output);
    return;
  }
  for (const Field& entry : field.entries()) {
    const Index output = find_output(entry, entry.key(), plant);
    named.insert(output);
    value[output] = entry.real();
    if (std::abs(value[output]) > largest_reference)
      entry.fail(fmt::format("it exceeds the limit of {}", largest_reference));
  }
}

Keys keys_of_set_point(Nanoseconds& at, Value value) {
  return Keys([&](Keys& keys) {
    keys.add("at", as::time(at), "When it comes");
    keys.add("value", std::move(value), "By output; those that it does not name keep their value")
        .needed("{position: 0.2}");
  });
}

Json set_point_schema() {
  Vector blank;
  return json_schema::either(json_schema::entries(json_schema::number()), as::vector(blank, {}).schema());
}

}  // namespace

std::vector<std::string> read_names(const Field& field) {
  std::vector<std::string> names;
  std::set<std::string> seen;
  for (const Field& item : field.items()) {
    if (const std::string fault = name_fault(item.text()); !fault.empty()) item.fail(fault);
    if (!seen.insert(item.text()).second) item.fail(fmt::format("{} is there twice", in_quotes(item.text())));
    names.push_back(item.text());
  }
  return names;
}

Index find_output(const Field& field, const std::string& name, const PlantConfig& plant) {
  std::vector<std::string> names;
  for (Index output = 0; output < plant.outputs(); ++output) names.push_back(output_name(plant, output));
  if (const auto found = std::ranges::find(names, plain_name(name)); found != names.end()) return found - names.begin();
  for (Index output = 0; output < plant.outputs(); ++output) {
    if (name == SignalNames().output(output)) return output;
  }
  field.fail(fmt::format("{} is not among the plant's outputs; {}", in_quotes(name),
                         suggestion(name, std::vector<std::string_view>(names.begin(), names.end()))));
}

void declare_names(Keys& keys, LoopSpec& loop) {
  PlantConfig& plant = loop.config.plant;
  SignalNames& names = plant.names;
  // Equations and FMUs have read them already. An FMU's are written as it knows them.
  const auto as_signal_names = [&](std::vector<std::string>& given, const std::vector<std::string>* own,
                                   std::function<Index()> count, const char* noun) {
    Value value = as_names(given, std::move(count), noun);
    value.read = [&plant, read = value.read](const Field& field) {
      if (!plant.physics) read(field);
    };
    if (own != nullptr && !own->empty()) value.write = [own] { return Json(*own); };
    return value;
  };
  Value outputs = as_signal_names(
      names.outputs, &loop.physics.fmu_outputs, [&] { return plant.outputs(); }, "output");
  outputs.schema = [list = outputs.schema] {
    return json_schema::either(list(), json_schema::named(json_schema::text()));
  };

  keys.add("states",
           as_signal_names(
               names.states, nullptr, [&] { return plant.system.states(); }, "state"),
           "A name for each state")
      .by_default("x1, x2 and so on");
  keys.add("inputs",
           as_signal_names(
               names.inputs, &loop.physics.fmu_inputs, [&] { return plant.system.inputs(); }, "input"),
           "A name for each input")
      .by_default("u1, u2 and so on");
  keys.add("outputs", std::move(outputs), "A name for each output; of equations or an FMU, which are measured")
      .by_default("the states' without C, and otherwise y1, y2 and so on");
  keys.next([&](const Field& map) {
    for (const std::string& input : names.inputs) {
      if (std::ranges::count(names.states, input) + std::ranges::count(names.outputs, input) > 0)
        map["inputs"].fail(fmt::format("{} is also a state or an output", in_quotes(input)));
    }
  });
}

Value as_reference(LoopConfig& loop, const MatrixReader& reader) {
  Reference& reference = loop.reference;
  PlantConfig& plant = loop.plant;
  const auto read = [&](const Field& field) {
    check_event_count(field);
    std::set<Index> named;
    // Until an output is named it is to stay at rest, and where that is may depend on the others.
    SetPoint point{0, Vector::Constant(plant.outputs(), NAN)};
    for (const Field& entry : field.items()) {
      const auto read_value = [&](const Field& value) { read_set_point(value, plant, reader, point.value, named); };
      point.at = 0;
      keys_of_set_point(point.at, {read_value, {}, {}}).read(entry);
      if (!reference.set_points.empty() && point.at <= reference.set_points.back().at)
        entry["at"].fail("it must be later than the entry before it");
      reference.set_points.push_back(point);
    }
    reference.outputs.assign(named.begin(), named.end());
    if (named.empty()) reference = {};
  };
  const auto write = [&] {
    Json list;
    for (const SetPoint& point : reference.set_points) {
      Json value = Json::object();
      for (const Index output : reference.outputs) add_member(value, output_name(plant, output), point.value[output]);
      list.push_back({{"at", format_time(point.at)}, {"value", std::move(value)}});
    }
    return list;
  };
  return {read, write, [] {
            Nanoseconds at = 0;
            return json_schema::list(keys_of_set_point(at, {{}, {}, set_point_schema}).schema());
          }};
}

void check_event_count(const Field& list) {
  constexpr std::size_t most_events = 10'000;
  if (const std::size_t count = list.items().size(); count > most_events)
    list.fail(fmt::format("{} entries exceed the limit of {}", count, most_events));
}

}  // namespace attensim
