#include <attensim/robust/specification.hpp>
#include <attensim/scenario/declarations.hpp>
#include <attensim/scenario/keywords.hpp>
#include <attensim/scenario/linearisation.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace attensim {
namespace {

Value as_state(Vector& state, const PlantConfig& plant, const MatrixReader& reader) {
  return as::vector(state, [&](const Field& field) {
    return reader.vector(field, plant.system.states(), "an entry for each state");
  });
}

/// It is empty where there is no noise.
Value as_noise(Vector& noise, Index size, const char* shape, const MatrixReader& reader) {
  return as::vector(noise, [=, &reader](const Field& field) {
    const Vector levels = reader.levels(field, size, shape);
    return levels.sum() > 0 ? levels : Vector();
  });
}

void declare_disturbance(Keys& keys, PlantConfig& plant, const MatrixReader& reader) {
  const auto kick_keys = [&](Keys& inner, Kick& kick) {
    inner.add("at", as::time(kick.at), "When it happens").needed("2 s");
    inner.add("dx", as_state(kick.dx, plant, reader), "What is added to the state").needed("[0.5, 0]");
  };
  const auto load_keys = [&](Keys& inner, Load& load) {
    const auto read = [&](const Field& du) {
      return reader.vector(du, plant.system.inputs(), "an entry for each input");
    };
    inner.add("at", as::time(load.at), "When it starts").needed("2 s");
    inner.add("du", as::vector(load.du, read), "What is added to the input from then on").needed("[0.5]");
  };

  keys.add("std", as_noise(plant.process_noise, plant.system.states(), "one number, or one for each state", reader),
           "White noise on dx/dt, as the square root of its intensity: one number, or one for each state")
      .by_default("0");
  keys.add("kicks", as::list(plant.kicks, kick_keys), "Jumps of the state").then([&](const Field& /*kicks*/) {
    std::ranges::stable_sort(plant.kicks, {}, &Kick::at);
  });
  keys.add("loads", as::list(plant.loads, load_keys), "Constant pushes on the input, which add up")
      .then([&](const Field& loads) {
        check_event_count(loads);
        std::ranges::stable_sort(plant.loads, {}, &Load::at);
      });
}

void declare_noise(Keys& keys, PlantConfig& plant, const MatrixReader& reader) {
  keys.add("std",
           as_noise(plant.measurement_noise, plant.outputs(),
                    plant.C.size() > 0 ? "one number, or one for each output" : "one number, or one for each state",
                    reader),
           "The standard deviation: one number, or one for each output")
      .by_default("0");
}

void declare_operating_point(Keys& keys, PlantConfig& plant, const MatrixReader& reader) {
  const auto read_u = [&](const Field& u) {
    return reader.vector(u, plant.system.inputs(), "an entry for each input");
  };
  keys.add("x", as_state(plant.rest.x, plant, reader), "The state; of an FMU that hides its own, the outputs")
      .by_default("found");
  keys.add("u", as::vector(plant.rest.u, read_u), "The input that holds it").by_default("found");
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
    return reader.levels(field, plant.system.inputs(), "one magnitude, or one for each input; each limits both ways");
  };

  const auto form = std::make_shared<ModelForm>();

  declare_physics(keys, loop, reader);
  declare_linear_model(keys, loop, form, reader);
  declare_names(keys, loop);
  keys.add("x0", as_state(plant.x0, plant, reader), "The state at the start")
      .by_default(
          "an FMU's own; or with a reference or a load, the operating point if one is given, and otherwise zero",
          [&] {
            if (!plant.physics) plant.x0.setZero(plant.system.states());
          })
      .written_if(!loop.physics.hides_states);
  keys.add("operating_point", as::map([&](Keys& inner) { declare_operating_point(inner, plant, reader); }),
           "Where equations or an FMU are linearised")
      .by_default("the first set-point, or else the origin, or else a resting point near x0");
  keys.next([&](const Field& map) {
    if (map["equations"] && !map["x0"] && plant.rest.x.size() > 0) plant.x0 = plant.rest.x;
  });
  keys.add("integrator", as::choice(plant.integrator, keywords::integrators), "How the state is advanced")
      .by_default("exact, or rk4 for equations and FMUs")
      .then([&](const Field& integrator) {
        if (plant.physics && plant.integrator == Integration::exact)
          integrator.fail("only a linear plant can be integrated exactly; leave this key out");
      });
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
  keys.add("model", as::map([&, form](Keys& inner) {
             plant.physics ? declare_physics_model(inner, loop, reader)
                           : declare_believed_model(inner, loop, form, reader);
           }),
           "What the controller believes")
      .by_default("the plant", [&] { plant.physics ? choose_model_states(loop) : void(law.model = plant.system); })
      .written_if(loop.has_own_model);
  keys.add("uncertainty", as_uncertainty(law.uncertainty, law.model, reader),
           "How far each entry of the model's A and B may be off: a share of it, or {A: ..., B: ...}")
      .by_default("under 'method: sampled' 5%, or as much as can be proven");
}

}  // namespace attensim
