#include <attensim/scenario/keywords.hpp>
#include <attensim/scenario/readers.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace attensim {
namespace {

constexpr Index most_states = 200;
constexpr Index most_inputs = 64;

LinearSystem read_system(const Field& field, const MatrixReader& reader) {
  LinearSystem system;
  const Field A = field["A"];
  system.A = reader.square(A.required("[[0, 1], [-2, -3]]"));
  const Index n = system.A.rows();

  if (n > most_states) A.fail(fmt::format("{} states exceed the limit of {}", n, most_states));
  system.B = reader.matrix(field["B"].required("[[0], [1]]"), n, MatrixReader::any, "a row for each state");
  if (system.inputs() > most_inputs)
    field["B"].fail(fmt::format("{} inputs exceed the limit of {}", system.inputs(), most_inputs));
  return system;
}

/// Empty where there is none.
Vector read_noise(const Field& field, const MatrixReader& reader, Index states) {
  const Vector levels = field ? reader.levels(field, states, "one number, or one for each state") : Vector();
  return levels.sum() > 0 ? levels : Vector();
}

void read_disturbances(const Field& field, const MatrixReader& reader, PlantConfig& plant) {
  const Index n = plant.system.states();
  const Field disturbance = field["disturbance"];
  disturbance.allow_keys({"std", "kicks"});
  plant.process_noise = read_noise(disturbance["std"], reader, n);
  for (const Field& kick : disturbance["kicks"].items()) {
    kick.allow_keys({"at", "dx"});
    plant.kicks.push_back({kick["at"].required("2 s").time(),
                           reader.vector(kick["dx"].required("[0.5, 0]"), n, "an entry for each state")});
  }
  std::ranges::stable_sort(plant.kicks, {}, &Kick::at);
  field["noise"].allow_keys({"std"});
  plant.measurement_noise = read_noise(field["noise"]["std"], reader, n);
}

}  // namespace

void read_plant(const Field& field, const MatrixReader& reader, LoopSpec& loop) {
  field.allow_keys({"A", "B", "x0", "integrator", "step", "disturbance", "noise", "saturation", "model"});
  PlantConfig& plant = loop.config.plant;
  plant.system = read_system(field, reader);
  const Index n = plant.system.states();
  const Index m = plant.system.inputs();
  plant.x0 = reader.vector(field["x0"].required("[1, 0]"), n, "an entry for each state");
  if (const Field integrator = field["integrator"]) plant.integrator = integrator.choice(keywords::integrators);
  if (const Field step = field["step"]) plant.step = step.positive_time();
  read_disturbances(field, reader, plant);

  LawConfig& law = loop.config.law;
  if (const Field saturation = field["saturation"]) {
    law.saturation = plant.saturation = reader.levels(saturation, m, "one number, or one for each input");
    if (plant.saturation.minCoeff() == 0) saturation.fail("must be above 0; leave it out for none");
  }
  const Field model = field["model"];
  model.allow_keys({"A", "B"});
  law.model = {model["A"] ? reader.matrix(model["A"], n, n, "the size of the plant's A") : plant.system.A,
               model["B"] ? reader.matrix(model["B"], n, m, "the size of the plant's B") : plant.system.B};
  loop.has_own_model = law.model.A != plant.system.A || law.model.B != plant.system.B;
}

}  // namespace attensim
