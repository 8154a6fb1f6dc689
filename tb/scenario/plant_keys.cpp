#include <attensim/robust/specification.hpp>
#include <attensim/scenario/declarations.hpp>
#include <attensim/scenario/keywords.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace attensim {
namespace {

constexpr Index most_states = 200;
constexpr Index most_inputs = 64;

void check_count(const Field& field, Index count, std::string_view things, Index most) {
  if (count > most) field.fail(fmt::format("{} {} exceed the limit of {}", count, things, most));
}

Value as_state(Vector& state, const PlantConfig& plant, const MatrixReader& reader) {
  return as::vector(state, [&](const Field& field) {
    return reader.vector(field, plant.system.states(), "an entry for each state");
  });
}

/// It is empty where there is no noise.
Value as_noise(Vector& noise, const PlantConfig& plant, const MatrixReader& reader) {
  return as::vector(noise, [&](const Field& field) {
    const Vector levels = reader.levels(field, plant.system.states(), "one number, or one for each state");
    return levels.sum() > 0 ? levels : Vector();
  });
}

void declare_dynamics(Keys& keys, LoopSpec& loop, const MatrixReader& reader) {
  LinearSystem& system = loop.config.plant.system;
  const auto read_A = [&](const Field& A) { return reader.square(A); };
  const auto read_B = [&](const Field& B) {
    return reader.matrix(B, system.A.rows(), MatrixReader::any, "a row for each state");
  };

  keys.add("A", as::matrix(system.A, read_A), "The A of dx/dt = A x + B u")
      .needed("[[0, 1], [-2, -3]]")
      .then([&](const Field& A) { check_count(A, system.A.rows(), "states", most_states); });
  keys.add("B", as::matrix(system.B, read_B), "The B of dx/dt = A x + B u")
      .needed("[[0], [1]]")
      .then([&](const Field& B) { check_count(B, system.inputs(), "inputs", most_inputs); });
}

void declare_disturbance(Keys& keys, PlantConfig& plant, const MatrixReader& reader) {
  const auto kick_keys = [&](Keys& inner, Kick& kick) {
    inner.add("at", as::time(kick.at), "When it happens").needed("2 s");
    inner.add("dx", as_state(kick.dx, plant, reader), "What is added to the state").needed("[0.5, 0]");
  };

  keys.add("std", as_noise(plant.process_noise, plant, reader),
           "White noise on dx/dt, as the square root of its intensity: one number, or one for each state")
      .by_default("0");
  keys.add("kicks", as::list(plant.kicks, kick_keys), "Jumps of the state").then([&](const Field& /*kicks*/) {
    std::ranges::stable_sort(plant.kicks, {}, &Kick::at);
  });
}

void declare_noise(Keys& keys, PlantConfig& plant, const MatrixReader& reader) {
  keys.add("std", as_noise(plant.measurement_noise, plant, reader),
           "The standard deviation: one number, or one for each state")
      .by_default("0");
}

void declare_model(Keys& keys, LoopSpec& loop, const MatrixReader& reader) {
  const LinearSystem& plant = loop.config.plant.system;
  LinearSystem& model = loop.config.law.model;
  const Index n = plant.states();

  keys.add("A", as::matrix(model.A, reader, n, n, "the size of the plant's A"), "The A that the controller believes")
      .by_default("the plant's", [&] { model.A = plant.A; });
  keys.add("B", as::matrix(model.B, reader, n, plant.inputs(), "the size of the plant's B"),
           "The B that the controller believes")
      .by_default("the plant's", [&] { model.B = plant.B; });
  keys.finally([&](const Field& /*map*/) { loop.has_own_model = model.A != plant.A || model.B != plant.B; });
}

/// One value is a share. A matrix, however small, is in brackets or in a file.
Value as_bound(Uncertainty::Bound& bound, const Matrix& model, const MatrixReader& reader) {
  const Value absolute = as::matrix(bound.absolute, [&](const Field& field) {
    constexpr double most = 1e12;
    Matrix given = reader.matrix(field, model.rows(), model.cols(), "a bound for each entry, or else one share");
    if (given.minCoeff() < 0 || given.maxCoeff() > most)
      field.fail(fmt::format("each bound must be from 0 to {:g}", most));
    return given;
  });
  const Value share = as::share(bound.share);
  return {[=](const Field& field) {
            const bool is_one = field.is(Node::Kind::scalar) && field.text().find_first_of("[;") == std::string::npos;
            (is_one ? share : absolute).read(field);
          },
          [=, &bound] { return (bound.absolute.size() > 0 ? absolute : share).write(); },
          [=] { return json_schema::either(share.schema(), absolute.schema()); }};
}

Value as_uncertainty(std::optional<Uncertainty>& uncertainty, const LinearSystem& plant, const MatrixReader& reader) {
  const auto apart = [&](Uncertainty& bounds) {
    return as::map([&](Keys& keys) {
      keys.add("A", as_bound(bounds.A, plant.A, reader), "A share of each entry, or a matrix of absolute bounds");
      keys.add("B", as_bound(bounds.B, plant.B, reader), "A share of each entry, or a matrix of absolute bounds");
    });
  };
  return {[&, apart](const Field& field) {
            if (field.is(Node::Kind::map)) return apart(uncertainty.emplace()).read(field);
            if (!field.is(Node::Kind::scalar)) field.fail("give one share, such as 5%, or {A: ..., B: ...}");
            uncertainty = each_entry_within(field.share());
          },
          [&, apart] {
            if (!uncertainty) return Json();
            const std::optional<double> share = common_share(*uncertainty);
            return share ? Json(*share) : apart(*uncertainty).write();
          },
          [apart] {
            Uncertainty blank;
            return json_schema::either(json_schema::share(), apart(blank).schema());
          }};
}

}  // namespace

void declare_plant(Keys& keys, LoopSpec& loop, const MatrixReader& reader) {
  PlantConfig& plant = loop.config.plant;
  LawConfig& law = loop.config.law;
  const auto read_saturation = [&](const Field& field) {
    return reader.levels(field, plant.system.inputs(), "one number, or one for each input");
  };

  declare_dynamics(keys, loop, reader);
  keys.add("x0", as_state(plant.x0, plant, reader), "The state at the start").needed("[1, 0]");
  keys.add("integrator", as::choice(plant.integrator, keywords::integrators), "How the state is advanced");
  keys.add("step", as::positive_time(plant.step), "The step of the integrator and of the state trace");
  keys.add("disturbance", as::map([&](Keys& inner) { declare_disturbance(inner, plant, reader); }),
           "What pushes the state");
  keys.add("noise", as::map([&](Keys& inner) { declare_noise(inner, plant, reader); }), "Noise on each measurement");
  keys.add("saturation", as::vector(plant.saturation, read_saturation),
           "The largest magnitude of all inputs, or of each")
      .by_default("none")
      .then([&](const Field& saturation) {
        if (plant.saturation.minCoeff() == 0) saturation.fail("must be above 0; leave it out for none");
        law.saturation = plant.saturation;
      });
  keys.add("model", as::map([&](Keys& inner) { declare_model(inner, loop, reader); }), "What the controller believes")
      .by_default("the plant", [&] { law.model = plant.system; })
      .written_if(loop.has_own_model);
  keys.add("uncertainty", as_uncertainty(law.uncertainty, plant.system, reader),
           "How far each entry of the model's A and B may be off: a share of it, or {A: ..., B: ...}")
      .by_default("under 'method: sampled' 5%, or as much as can be proven");
}

}  // namespace attensim
