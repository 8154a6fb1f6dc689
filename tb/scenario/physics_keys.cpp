// A plant that is given by equations or by an FMU.

#include <attensim/io/digest.hpp>
#include <attensim/io/text.hpp>
#include <attensim/scenario/declarations.hpp>
#include <attensim/scenario/write.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

namespace attensim {
namespace {

constexpr std::size_t most_entries_by_name = 2000;

std::vector<Field> limited_entries(const Field& field) {
  std::vector<Field> entries = field.entries();
  if (entries.size() > most_entries_by_name)
    field.fail(fmt::format("{} entries exceed the limit of {}", entries.size(), most_entries_by_name));
  return entries;
}

void add_equations(const Field& field, std::vector<Equation>& equations) {
  for (const Field& entry : limited_entries(field)) {
    if (const std::string fault = name_fault(entry.key()); !fault.empty()) entry.fail(fault);
    if (std::ranges::count(equations, entry.key(), &Equation::name) > 0) entry.fail("it already has an equation");
    equations.push_back({entry.key(), entry.text()});
  }
}

Value as_equations(std::vector<Equation>& equations) {
  const auto write = [&] {
    Json map;
    for (const auto& [name, text] : equations) map[name] = text;
    return map;
  };
  return {[&](const Field& field) { add_equations(field, equations); }, write,
          [] { return json_schema::named(json_schema::text()); }};
}

Value as_parameters(std::vector<Parameter>& parameters, const MatrixReader& reader) {
  const auto read = [&](const Field& field) {
    for (const Field& entry : limited_entries(field)) {
      if (entry.key().empty()) entry.fail("a parameter needs a name");
      const bool is_truth = entry.says("true") || entry.says("false");
      const Matrix given = is_truth ? Matrix::Constant(1, 1, entry.boolean() ? 1 : 0)
                                    : reader.matrix(entry, MatrixReader::any, MatrixReader::any, "");
      parameters.push_back({entry.key(), given.transpose().reshaped()});  // FMI goes by rows
    }
  };
  const auto write = [&] {
    Json map;
    for (const auto& [name, values] : parameters)
      map[name] = values.size() == 1 ? Json(values[0]) : vector_json(values);
    return map;
  };
  return {read, write, [] { return Json{{"type", {"object"}}}; }};
}

std::vector<std::string> texts_of(const Field& field) {
  std::vector<std::string> texts;
  for (const Field& item : field.items()) texts.push_back(item.text());
  return texts;
}

/// For traces. Names that only the FMU's own letters tell apart are made to differ again.
std::vector<std::string> plain_names(const std::vector<std::string>& names) {
  std::vector<std::string> plain;
  for (const std::string& name : names) {
    std::string text = plain_name(name);
    for (int copy = 2; std::ranges::count(plain, text) > 0; ++copy) text = fmt::format("{}_{}", plain_name(name), copy);
    plain.push_back(text);
  }
  return plain;
}

/// Returns how many outputs there are, or 0 for the whole state.
Index load_equations(const Field& map, LoopSpec& loop, const MatrixReader& reader) {
  PhysicsSpec& spec = loop.physics;
  SignalNames& names = loop.config.plant.names;
  if (!map["inputs"]) map["inputs"].fail("equations need the names of their inputs, as in 'inputs: [force]'");
  names.inputs = read_names(map["inputs"]);
  if (map["outputs"].is(Node::Kind::map)) {
    for (const Field& entry : map["outputs"].named_entries()) names.outputs.push_back(entry.key());
    add_equations(map["outputs"], spec.equations);
  } else {
    names.outputs = read_names(map["outputs"]);
  }
  names.states = read_names(map["states"]);
  for (const Field& entry : map["states"] ? std::vector<Field>{} : map["equations"].entries())
    names.states.push_back(entry.key());
  if (names.states.empty() || names.inputs.empty()) map["equations"].fail("there must be a state and an input");
  for (const Parameter& parameter : spec.parameters) {
    if (parameter.values.size() != 1) map["parameters"][parameter.name].fail("it must be one number");
  }
  if (map["C"])
    spec.C = reader.matrix(map["C"], map["outputs"] ? std::ssize(names.outputs) : MatrixReader::any,
                           std::ssize(names.states), "a row for each output and a column for each state");
  const bool is_whole_state = !map["C"] && (names.outputs.empty() || names.outputs == names.states);

  loop.config.plant.physics = compile_equations({spec.equations, names.states, names.inputs, spec.parameters,
                                                 map["C"] ? std::vector<std::string>{} : names.outputs, spec.C});
  loop.config.plant.x0.setZero(std::ssize(names.states));
  return is_whole_state ? 0 : map["C"] ? spec.C.rows() : std::ssize(names.outputs);
}

Index load_fmu(const Field& map, LoopSpec& loop) {
  PhysicsSpec& spec = loop.physics;
  PlantConfig& plant = loop.config.plant;
  if (map["C"]) map["C"].fail("an FMU's outputs are chosen by name, with 'outputs'");
  const OpenedFmu fmu = open_fmu(
      {spec.fmu.path, spec.fmu_kind, texts_of(map["inputs"]), texts_of(map["outputs"]), spec.parameters, spec.timeout});
  spec.fmu_kind = fmu.settings.kind;
  spec.fmu_inputs = fmu.settings.inputs;
  spec.fmu_outputs = fmu.settings.outputs;
  spec.hides_states = fmu.states.empty();
  plant.physics = fmu.physics;
  plant.x0 = fmu.x0;
  plant.names = {plain_names(spec.hides_states ? spec.fmu_outputs : fmu.states), plain_names(spec.fmu_inputs),
                 plain_names(spec.fmu_outputs)};
  if (spec.fmu_inputs.empty()) {
    plant.names.inputs = {"unused"};
    loop.warnings.emplace_back("its FMU has no real input, so the controller has no effect");
  }
  if (map["states"]) {
    if (map["states"].items().size() != plant.names.states.size())
      map["states"].fail(
          fmt::format("it can only rename the FMU's, which are {}", fmt::join(plant.names.states, ", ")));
    plant.names.states = read_names(map["states"]);
  }
  if (spec.hides_states && map["x0"])
    map["x0"].fail("this FMU hides its states, so it starts where its parameters say");
  for (const char* key : {"kicks", "std"}) {
    if (map["disturbance"][key] && (spec.hides_states || spec.fmu_kind != "model_exchange"))
      map["disturbance"][key].fail("only an FMU for model exchange lets its states be moved; use 'loads'");
  }
  if (!fmu.takes_partial_steps)
    loop.warnings.emplace_back("its FMU takes only whole steps, so samples and inputs move to the plant's 'step'");
  return !spec.hides_states && spec.fmu_outputs == fmu.states ? 0 : std::ssize(spec.fmu_outputs);
}

/// The matrices get their sizes here, and their entries once the operating point is known.
void load_physics(const Field& map, LoopSpec& loop, const MatrixReader& reader) try {
  PlantConfig& plant = loop.config.plant;
  const char* key = map["fmu"] ? "fmu" : "equations";
  refuse_beside(map, {"A", "B", "D", "E", "dt", "num", "den", map["fmu"] ? "equations" : "fmu"}, key);
  const Index outputs = map["fmu"] ? load_fmu(map, loop) : load_equations(map, loop, reader);
  const Index n = plant.x0.size();
  const Index m = std::ssize(plant.names.inputs);
  check_count(map[key], std::max(n, outputs), "states or outputs", most_states);
  check_count(map[key], m, "inputs", most_inputs);
  plant.system = {Matrix::Zero(n, n), Matrix::Zero(n, m)};
  plant.C = Matrix::Identity(outputs, outputs > 0 ? n : 0);
  plant.integrator = Integration::rk4;
} catch (const EquationError& error) {
  const Field field = map[error.key][error.entry];
  (field ? field : map[error.key] ? map[error.key] : map).fail(error.what());
}

}  // namespace

void declare_code_file(Keys& keys, const std::array<std::string_view, 3>& words, CodeFile& file, LoopSpec& loop,
                       const MatrixReader& reader) {
  const auto read = [&](const Field& field) {
    file.path = std::filesystem::absolute(reader.folder() / field.text()).lexically_normal();
    try {
      file.digest = digest_of(file.path);
    } catch (const ValueError& error) {
      field.fail(error.what());
    }
  };
  const auto compare = [&](const Field& field) {
    if (file.digest.empty() || lowercase(field.text()) == file.digest) return;
    loop.warnings.push_back(
        fmt::format("{} has changed since this scenario recorded its hash", in_quotes(file.path.filename().string())));
  };
  keys.add(words[0], {read, [&] { return file.path.empty() ? Json() : Json(file.path); }, json_schema::text}, words[2]);
  keys.add(words[1], {compare, as::text(file.digest).write, json_schema::text},
           "That file's hash; there is a warning if it differs");
}

void declare_physics(Keys& keys, LoopSpec& loop, const MatrixReader& reader) {
  PhysicsSpec& spec = loop.physics;
  const bool is_fmu = !spec.fmu.path.empty();

  keys.add("equations", as_equations(spec.equations),
           "In place of A and B: each state's derivative, and any quantities that those use");
  declare_code_file(
      keys, {"fmu", "fmu_sha256", "In place of A and B: an FMU, or its unpacked folder. It is code that will run"},
      spec.fmu, loop, reader);
  keys.add("fmu_kind", as::keyword(spec.fmu_kind, {"model_exchange", "co_simulation"}), "How the FMU is run")
      .by_default("the first of those that it offers")
      .written_if(is_fmu);
  keys.add("timeout", as_interval(spec.timeout), "How long one call of the FMU may take, by the host's clock")
      .written_if(is_fmu);
  keys.add("parameters", as_parameters(spec.parameters, reader), "Of the equations or the FMU, by name");
  keys.next([&](const Field& map) {
    if (map["equations"] || map["fmu"]) return load_physics(map, loop, reader);
    for (const char* key : {"parameters", "operating_point"}) {
      if (map[key]) map[key].fail("this key is for a plant that is given by 'equations' or 'fmu'");
    }
  });
}

void declare_physics_model(Keys& keys, LoopSpec& loop, const MatrixReader& reader) {
  PhysicsSpec& spec = loop.physics;
  PlantConfig& plant = loop.config.plant;
  LinearSystem& model = loop.config.law.model;
  const auto read_B = [&](const Field& B) {
    return reader.matrix(B, model.A.rows(), plant.system.inputs(), "a row for each state and a column for each input");
  };
  const auto read_C = [&](const Field& C) {
    return reader.matrix(C, plant.outputs(), model.A.rows(), "a row for each output and a column for each state");
  };

  keys.add("A", as::matrix(model.A, [&](const Field& A) { return reader.square(A); }), "").needed("[[0, 1], [0, 0]]");
  keys.add("B", as::matrix(model.B, read_B), "").needed("[0, 1]");
  keys.add("C", as::matrix(spec.model_C, read_C), "")
      .needed_if([&] { return spec.hides_states || model.states() != plant.system.states(); }, "[[1, 0]]")
      .written_if(spec.model_states.empty());
  keys.next([&](const Field& map) {
    check_count(map["A"], model.states(), "states", most_states);
    loop.has_own_model = true;
    spec.model_states.resize(map["C"] ? 0 : model.states());
    std::iota(spec.model_states.begin(), spec.model_states.end(), 0);
    if (map["C"] && plant.C.size() == 0) plant.C.setIdentity(plant.system.states(), plant.system.states());
  });
}

}  // namespace attensim
