#include <attensim/control/linear_algebra.hpp>
#include <attensim/controller/loop_setup.hpp>
#include <attensim/io/text.hpp>
#include <attensim/lp/solver.hpp>
#include <attensim/scenario/declarations.hpp>
#include <attensim/scenario/keywords.hpp>
#include <attensim/scenario/linearisation.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

namespace attensim {
namespace {

constexpr Index most_faces = 5000;

bool is_word(const Field& field) {
  return field.is(Node::Kind::scalar) && !field.text().empty() &&
         std::isalpha(static_cast<unsigned char>(field.text().front())) != 0;
}

Json times_json(const std::vector<Nanoseconds>& times) {
  Json list = Json::array();
  for (const Nanoseconds time : times) list.push_back(format_time(time));
  return list;
}

/// A list that must rise.
template <class Read>
auto read_ladder(const Field& field, Read read) {
  std::vector<std::invoke_result_t<Read, const Field&>> values;
  for (const Field& item : field.vector_items()) {
    values.push_back(read(item));
    if (values.size() > 1 && values.back() <= values[values.size() - 2]) {
      item.fail(fmt::format("{} is not above the entry before it; the list must be in increasing order",
                            in_quotes(item.text())));
    }
  }
  if (values.empty()) field.fail("the list is empty; leave the key out to have it designed");
  if (values.size() > most_intervals)
    field.fail(fmt::format("{} entries exceed the limit of {}", values.size(), most_intervals));
  return values;
}

Value as_intervals(std::vector<Nanoseconds>& intervals) {
  return {[&](const Field& field) { intervals = read_ladder(field, read_interval); },
          [&] { return times_json(intervals); }, [] { return json_schema::vector(json_schema::time()); }};
}

Value as_rates(std::vector<double>& rates) {
  return {[&](const Field& field) { rates = read_ladder(field, std::mem_fn(&Field::positive_real)); },
          [&] { return Json(rates); }, [] { return json_schema::vector(json_schema::positive_number()); }};
}

Value as_weight(Matrix& weight, const MatrixReader& reader, Index size, bool definite) {
  return as::matrix(weight, [&reader, size, definite](const Field& field) {
    Matrix given = reader.square_or_diagonal(field, size);
    const double tolerance = 1e-10 * norm_inf(given);
    const double least = -spectral_abscissa(-given);
    if (norm_inf(given - given.transpose()) > tolerance || (definite ? least <= 0 : least < -tolerance))
      field.fail(fmt::format("it must be symmetric and positive {}definite", definite ? "" : "semi"));
    return given;
  });
}

/// They are not written, as the K that they give is.
Value as_poles(std::vector<std::complex<double>>& poles, Index states) {
  const auto read = [&poles, states](const Field& field) {
    for (const Field& item : field.vector_items())
      std::ranges::copy(item.parsed(parse_complex_list), std::back_inserter(poles));
    if (std::ssize(poles) != states) {
      field.fail(fmt::format("there are {}, and the plant has {}", counted(std::ssize(poles), "pole"),
                             counted(states, "state")));
    }
    for (const auto pole : poles) {
      if (pole.real() >= 0) field.fail(fmt::format("a pole with real part {} does not decay", pole.real()));
      if (std::ranges::count(poles, pole) != std::ranges::count(poles, std::conj(pole)))
        field.fail("complex poles come in conjugate pairs, such as -1+2j and -1-2j");
    }
  };
  return {read, {}, [] { return json_schema::vector(json_schema::number_or_text()); }};
}

Value as_grants(Grants& grants) {
  const auto read = [&](const Field& field) {
    grants.kind = is_word(field) ? field.choice(keywords::grants) : Grants::Kind::listed;
    if (grants.kind != Grants::Kind::listed) return;
    for (const Field& grant : field.items()) grants.list.push_back(read_interval(grant));
    if (grants.list.empty()) field.fail("the list is empty");
  };
  const auto write = [&] {
    return grants.kind == Grants::Kind::listed ? times_json(grants.list) : Json(keywords::grants.name_of(grants.kind));
  };
  return {read, write, [] {
            return json_schema::either(json_schema::keyword(keywords::grants.names()),
                                       json_schema::list(json_schema::time()));
          }};
}

Value as_guard(LoopSpec& loop) {
  Nanoseconds& period = loop.config.guard_period;
  const auto read = [&](const Field& field) {
    if (is_word(field)) {
      loop.automatic_guard = field.boolean();
    } else {
      period = field.time();
    }
  };
  return {read, [&] { return period > 0 ? Json(format_time(period)) : Json(false); },
          [] { return json_schema::either(json_schema::boolean(), json_schema::time()); }};
}

Value as_latency(Latency& latency) {
  const auto read = [&](const Field& field) {
    latency.kind = is_word(field) ? field.choice(keywords::latencies) : Latency::Kind::fixed;
    if (latency.kind == Latency::Kind::fixed) latency.time = field.time();
  };
  const auto write = [&] {
    return latency.kind == Latency::Kind::fixed ? Json(format_time(latency.time))
                                                : Json(keywords::latencies.name_of(latency.kind));
  };
  return {read, write,
          [] { return json_schema::either(json_schema::keyword(keywords::latencies.names()), json_schema::time()); }};
}

void check_lyapunov_matrix(const Field& field, const Matrix& P) {
  if (P.rows() > most_faces) field.fail(fmt::format("{} rows exceed the limit of {}", P.rows(), most_faces));
  if (left_inverse(P)) return;
  field.fail(
      fmt::format("it must have full column rank, {}, or V(x) = |P x| is zero for some x that is not; add rows, or "
                  "leave P out to have it designed",
                  P.cols()));
}

void fit_intervals_to_law(const Field& field, LawConfig& law) {
  if (traits_of(law).pace == LawTraits::Pace::watched || traits_of(law).pace == LawTraits::Pace::own)
    law.intervals.resize(1);  // the period of its checks, or its default
  if (traits_of(law).has_one_interval() && law.intervals.size() > 1)
    field.fail(fmt::format("the {} law takes exactly one interval, not {}", law.name, law.intervals.size()));
}

/// Whether the law is one that the design makes for the bounds.
bool is_designed_for_bounds(const LoopSpec& loop, const Field& controller) {
  const bool can_be = kind_named(loop.config.law.name, Method::sampled).traits.promise == LawTraits::Promise::envelope;
  const bool is_sampled =
      controller["method"] ? controller["method"].says("sampled") : !controller["K"] && !controller["P"];
  return loop.goals.manoeuvre.bounds.size() > 0 && can_be && is_sampled;
}

void declare_law(Keys& keys, LoopSpec& loop) {
  LawConfig& law = loop.config.law;
  keys.add("law", as::keyword(law.name, law_names()), "What chooses the input and the next sample")
      .by_default("the law whose settings are given, or else mac",
                  [&](const Field& controller) { law.name = law_named_by(controller); });
  keys.next([&](const Field& controller) {
    const PlantConfig& plant = loop.config.plant;
    const std::vector<Index>& referenced = loop.config.reference.outputs;
    if (plant.C.size() == 0 && referenced.empty() && plant.loads.empty() && traits_of(law).knows_held_input &&
        !is_designed_for_bounds(loop, controller))
      return;
    const Index n = plant.system.states();
    law.tracking = Tracking{plant.physics        ? loop.physics.model_C
                            : plant.C.size() > 0 ? plant.C
                                                 : Matrix::Identity(n, n),
                            referenced, !plant.loads.empty()};
    if (plant.starts_at_rest_input) law.tracking->origin = origin_of_model(loop);
  });
}

void declare_method(Keys& keys, LawConfig& law) {
  const auto has = [&](Method method) {
    return (kind_named(law.name, method).traits.promise == LawTraits::Promise::envelope) == (method == Method::sampled);
  };
  keys.add("method", as::choice(law.method, keywords::methods), "How the law is designed and proven")
      .by_default("sampled where there is 'uncertainty', C or a reference, and no K or P; otherwise paper",
                  [&, has](const Field& controller) {
                    const bool is_wanted = (law.uncertainty || law.tracking) && !controller["K"] && !controller["P"];
                    if (has(Method::sampled) && (is_wanted || !has(Method::paper))) law.method = Method::sampled;
                  })
      .then([&, has](const Field& method) {
        if (has(law.method)) return;
        method.fail(fmt::format("law {} has no such method; leave the key out{}", law.name,
                                law.method == Method::sampled ? ", or take mac, aac or sampled" : ""));
      });
}

void declare_feedback(Keys& keys, LawConfig& law, const StepLimits& limits, const MatrixReader& reader) {
  const Index n = law.model.states();
  const Index m = law.model.inputs();

  keys.add("alpha", as::positive_real(law.alpha), "The decay rate to guarantee, in 1/s")
      .needed_if(
          [&] {
            return law.rates.empty() && traits_of(law).promise != LawTraits::Promise::nothing &&
                   !(limits.any() && law.method == Method::sampled);
          },
          "1.5")
      .by_default("the first of 'rates'", [&] { law.alpha = law.rates.empty() ? 0 : law.rates.front(); })
      .read_last()
      .written_if(law.alpha > 0);
  keys.add("K", as::matrix(law.K, reader, m, n, "a row for each input and a column for each state"),
           "u = +K x, which is the opposite of MATLAB's sign")
      .by_default("designed")
      .written_if(law.K.size() > 0);
  keys.add("P", as::matrix(law.P, reader, MatrixReader::any, n, "a column for each state"), "V(x) = |P x|inf")
      .by_default("designed")
      .then([&](const Field& P) { check_lyapunov_matrix(P, law.P); })
      .written_if(law.method == Method::paper && traits_of(law).knows_held_input);
  keys.add("beta", as::positive_real(law.beta), "|u|inf <= beta |x|inf")
      .by_default("designed")
      .written_if(law.beta > 0);
}

void declare_goals(Keys& keys, DesignGoals& goals, const LinearSystem& model, const MatrixReader& reader) {
  const auto weight_keys = [&](Keys& inner) {
    inner.add("Q", as_weight(goals.Q, reader, model.states(), false), "On the state: a matrix, a diagonal or a number")
        .by_default("chosen")
        .written_if(goals.Q.size() > 0);
    inner.add("R", as_weight(goals.R, reader, model.inputs(), true), "On the input: a matrix, a diagonal or a number")
        .by_default("chosen")
        .written_if(goals.R.size() > 0);
  };

  keys.add("weights", as::map(weight_keys), "For the LQR that designs K, and for the summary's cost");
  keys.add("poles", as_poles(goals.poles, model.states()), "Of A + B K, in place of LQR, such as [-2, -1+3j, -1-3j]");
  keys.add("gain", as::real(goals.gain), "The c to meet in |x(t)| <= c exp(-alpha t) |x(0)|, from t = 0")
      .by_default("none, or under 'method: sampled' about twice the least possible")
      .then([&](const Field& gain) {
        if (goals.gain < 1) gain.fail("must be at least 1, as it bounds |x(t)| over |x(0)| from t = 0 on");
      })
      .written_if(goals.gain > 0);
}

void declare_reservation(Keys& keys, LoopConfig& config) {
  keys.add("budget", as::positive_time(config.grants.budget), "Execution time for each job")
      .by_default("a quarter of the first interval")
      .written_as([&] { return Json(format_time(reserved_budget(config).value_or(0))); });
  keys.add("slack_share", as::share(config.grants.slack_share), "Of the CPU's slack that the controller may use");
}

void declare_sampling(Keys& keys, LoopSpec& loop) {
  LawConfig& law = loop.config.law;

  keys.add("intervals", as_intervals(law.intervals), "The times between samples that the law may choose, rising")
      .by_default("designed")
      .needed_if([&] { return !traits_of(law).knows_held_input; }, "[10 ms]")
      .then([&](const Field& intervals) { fit_intervals_to_law(intervals, law); });
  keys.add("rates", as_rates(law.rates), "The decay rates that AAC may choose, rising")
      .by_default("designed")
      .written_if(!law.rates.empty());
  keys.add("grants", as_grants(loop.config.grants),
           "AAC's intervals: uniform at random, from the scheduler, or a list that repeats");
  keys.add("reservation", as::map([&](Keys& inner) { declare_reservation(inner, loop.config); }),
           "What the controller may take under 'grants: scheduler'")
      .written_if(reserved_budget(loop.config).has_value());
  keys.add("guard", as_guard(loop),
           "How often the sensor checks V between samples; true is a third of the first interval");
}

void declare_computation(Keys& keys, LawConfig& law, Latency& latency) {
  keys.add("select", as::choice(law.select, selections()), "Which of the feasible inputs is taken");
  keys.add("solver", as::keyword(law.solver, lp::solvers().names()), "What solves the linear programs");
  keys.add("iteration_limit", as::integer(law.iteration_limit, 1, 1'000'000), "Simplex iterations in one decision")
      .by_default("from the size")
      .written_if(law.iteration_limit > 0);
  keys.add("latency", as_latency(latency), "A control job's execution time, or where it comes from");
  keys.add("latency_scale", as::positive_real(latency.scale), "Multiplies all but a fixed latency")
      .then([&](const Field& scale) {
        if (latency.scale > 1e6) scale.fail("must not exceed 1e6");
      });
  keys.add("precision", as::choice(latency.precision, keywords::precisions),
           "Of the exported code, and of its time on a Cortex-M");
}

}  // namespace

std::string law_named_by(const Field& controller) {
  if (controller["law"]) return controller["law"].keyword(law_names());
  for (const std::string_view name : law_names()) {
    const LawKind& kind = kind_named(name);
    if (!kind.traits.knows_held_input && controller[kind.settings_key(name)] && !controller["alpha"])
      return std::string(name);
  }
  return LawConfig{}.name;
}

Nanoseconds read_interval(const Field& field) {
  const Nanoseconds interval = field.positive_time();
  if (interval > longest_interval) field.fail("an interval is at most 24 h");
  return interval;
}

void declare_controller(Keys& keys, LoopSpec& loop, const MatrixReader& reader) {
  LawConfig& law = loop.config.law;

  declare_law(keys, loop);
  declare_method(keys, law);
  declare_feedback(keys, law, loop.goals.manoeuvre.limits, reader);
  declare_goals(keys, loop.goals, law.model, reader);
  declare_sampling(keys, loop);
  declare_computation(keys, law, loop.config.latency);
  declare_settings(keys, loop.config, reader);
  declare_observer(keys, law, reader);
  declare_code_file(keys, {"source", "source_sha256", "The C file of 'law: c'. It is code that will run"}, loop.source,
                    loop, reader);
  keys.add("timeout", as_interval(loop.source_timeout), "How long one call of that code may take, by the host's clock")
      .written_if(!loop.source.path.empty());
  keys.next([&](const Field& map) {
    if (kind_of(law).has_source() && !std::filesystem::is_regular_file(loop.source.path))
      map["source"].fail("this law needs a C file, as in 'source: controller.c'");
  });
}

}  // namespace attensim
