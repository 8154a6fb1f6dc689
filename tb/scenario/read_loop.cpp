#include <attensim/bus/can_frame.hpp>
#include <attensim/control/linear_algebra.hpp>
#include <attensim/controller/loop_setup.hpp>
#include <attensim/io/text.hpp>
#include <attensim/lp/solver.hpp>
#include <attensim/scenario/keywords.hpp>
#include <attensim/scenario/matrix_field.hpp>
#include <attensim/scenario/readers.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

namespace attensim {
namespace {

constexpr Index most_faces = 5000;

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
  if (field && values.empty()) field.fail("the list is empty; leave the key out to have it designed");
  if (values.size() > most_intervals)
    field.fail(fmt::format("{} entries exceed the limit of {}", values.size(), most_intervals));
  return values;
}

Nanoseconds read_interval(const Field& field) {
  const Nanoseconds interval = field.positive_time();
  if (interval > longest_interval) field.fail("an interval is at most 24 h");
  return interval;
}

void read_gains(const Field& field, const MatrixReader& reader, LawConfig& law) {
  const Index n = law.model.states();
  if (const Field K = field["K"])
    law.K = reader.matrix(K, law.model.inputs(), n, "a row for each input and a column for each state");
  if (const Field P = field["P"]) {
    law.P = reader.matrix(P, MatrixReader::any, n, "a column for each state");
    if (law.P.rows() > most_faces) P.fail(fmt::format("{} rows exceed the limit of {}", law.P.rows(), most_faces));
    if (!left_inverse(law.P)) {
      P.fail(
          fmt::format("it must have full column rank, {}, or V(x) = |P x| is zero for some x that is not; add rows, or "
                      "leave P out to have it designed",
                      n));
    }
  }
  if (const Field beta = field["beta"]) law.beta = beta.positive_real();
}

void read_law(const Field& field, const MatrixReader& reader, LawConfig& law) {
  if (const Field name = field["law"]) law.name = name.keyword(laws().names());
  read_gains(field, reader, law);
  law.intervals = read_ladder(field["intervals"], read_interval);
  if (is_event_triggered(law) && !law.intervals.empty()) law.intervals.resize(1);  // the period of its checks
  if (laws().at(law.name).single_interval && law.intervals.size() > 1) {
    field["intervals"].fail(
        fmt::format("the {} law takes exactly one interval, not {}", law.name, law.intervals.size()));
  }
  law.rates = read_ladder(field["rates"], [](const Field& rate) { return rate.positive_real(); });
  law.alpha =
      !field["alpha"] && !law.rates.empty() ? law.rates.front() : field["alpha"].required("1.5").positive_real();
  if (const Field select = field["select"]) law.select = select.choice(selections());
  if (const Field solver = field["solver"]) law.solver = solver.keyword(lp::solvers().names());
  if (const Field limit = field["iteration_limit"]) law.iteration_limit = static_cast<int>(limit.integer(1, 1'000'000));
}

Matrix read_weight(const Field& field, const MatrixReader& reader, Index size, bool definite) {
  if (!field) return {};
  Matrix weight = reader.square_or_diagonal(field, size);
  const double tolerance = 1e-10 * norm_inf(weight);
  const double least = -spectral_abscissa(-weight);
  if (norm_inf(weight - weight.transpose()) > tolerance || (definite ? least <= 0 : least < -tolerance)) {
    field.fail(fmt::format("it must be symmetric and positive {}definite", definite ? "" : "semi"));
  }
  return weight;
}

DesignGoals read_goals(const Field& field, const MatrixReader& reader, const LinearSystem& model) {
  DesignGoals goals;
  const Field weights = field["weights"];
  weights.allow_keys({"Q", "R"});
  goals.Q = read_weight(weights["Q"], reader, model.states(), false);
  goals.R = read_weight(weights["R"], reader, model.inputs(), true);
  if (const Field gain = field["gain"]) {
    goals.gain = gain.real();
    if (goals.gain < 1) gain.fail("must be at least 1, as it bounds |x(t)| over |x(0)| from t = 0 on");
  }

  const Field poles = field["poles"];
  for (const Field& pole : poles.vector_items()) goals.poles.push_back(pole.parsed(parse_complex));
  if (poles && std::ssize(goals.poles) != model.states())
    poles.fail(fmt::format("there are {}, and the plant has {}", counted(std::ssize(goals.poles), "pole"),
                           counted(model.states(), "state")));
  for (const auto pole : goals.poles) {
    if (pole.real() >= 0) poles.fail(fmt::format("a pole with real part {} does not decay", pole.real()));
    if (std::ranges::count(goals.poles, pole) != std::ranges::count(goals.poles, std::conj(pole))) {
      poles.fail("complex poles come in conjugate pairs, such as -1+2j and -1-2j");
    }
  }
  return goals;
}

bool is_word(const Field& field) {
  return field.is(Node::Kind::scalar) && !field.text().empty() &&
         std::isalpha(static_cast<unsigned char>(field.text().front())) != 0;
}

Latency read_latency(const Field& controller) {
  Latency latency;
  if (const Field field = controller["latency"]; is_word(field)) {
    latency.kind = field.choice(keywords::latencies);
  } else if (field) {
    latency = {.kind = Latency::Kind::fixed, .time = field.time()};
  }
  if (const Field scale = controller["latency_scale"]) {
    latency.scale = scale.positive_real();
    if (latency.scale > 1e6) scale.fail("must not exceed 1e6");
  }
  if (const Field precision = controller["precision"]) latency.precision = precision.choice(keywords::precisions);
  return latency;
}

Grants read_grants(const Field& controller) {
  Grants grants;
  if (const Field field = controller["grants"]; is_word(field)) {
    grants.kind = field.choice(keywords::grants);
  } else if (field) {
    grants.kind = Grants::Kind::listed;
    for (const Field& grant : field.items()) grants.list.push_back(read_interval(grant));
    if (grants.list.empty()) field.fail("the list is empty");
  }
  const Field reservation = controller["reservation"];
  reservation.allow_keys({"budget", "slack_share"});
  if (const Field budget = reservation["budget"]) grants.budget = budget.positive_time();
  if (const Field share = reservation["slack_share"]) grants.slack_share = share.share();
  return grants;
}

void read_guard(const Field& field, LoopSpec& loop) {
  if (is_word(field)) {
    loop.automatic_guard = field.boolean();
  } else if (field) {
    loop.config.guard_period = field.time();
  }
}

template <class Spec>
std::string read_reference(const Field& field, const std::vector<Spec>& specs, std::string_view section) {
  if (!field) return {};
  std::vector<std::string_view> names;
  names.reserve(specs.size());
  for (const Spec& spec : specs) names.push_back(spec.name);
  if (std::ranges::count(names, field.text()) == 0) {
    field.fail(
        fmt::format("{} is not among the {}; {}", in_quotes(field.text()), section, suggestion(field.text(), names)));
  }
  return field.text();
}

void read_platform(const Field& field, const Scenario& scenario, LoopSpec& loop) {
  field.allow_keys({"cpu", "priority", "deadline", "bus", "first_id", "extended", "encoding", "compensation",
                    "delay_budget", "watchdog"});
  loop.cpu = read_reference(field["cpu"], scenario.cpus, "cpus");
  loop.bus = read_reference(field["bus"], scenario.buses, "buses");
  if (loop.is_ideal()) field.fail("name a cpu, a bus or both; leave 'platform' out for an ideal loop");

  Placement& placement = loop.config.placement;
  placement.priority = read_priority(field["priority"]);
  if (const Field deadline = field["deadline"]) placement.deadline = deadline.positive_time();
  loop.automatic_id = !field["first_id"];
  if (!loop.automatic_id)
    placement.first_id = static_cast<std::uint32_t>(field["first_id"].integer(0, can::largest_extended_id));
  if (const Field extended = field["extended"]) placement.extended = extended.boolean();
  if (const Field encoding = field["encoding"]) placement.encoding = encoding.choice(keywords::encodings);
  if (const Field compensation = field["compensation"])
    placement.compensation = compensation.choice(keywords::compensations);
  const Field budget = field["delay_budget"];
  loop.automatic_budget = !budget || budget.says("auto");
  if (!loop.automatic_budget) placement.delay_budget = budget.time();
  if (const Field watchdog = field["watchdog"]) placement.watchdog = read_interval(watchdog);
}

}  // namespace

LoopSpec read_loop(const Field& field, const std::filesystem::path& folder, const Scenario& scenario) {
  field.allow_keys({"plant", "controller", "platform"});
  const MatrixReader reader(folder);
  LoopSpec loop;
  loop.config.name = field.key();
  read_plant(field["plant"].required("{A: ..., B: ..., x0: ...}"), reader, loop);

  const Field controller = field["controller"];
  controller.required("{alpha: 1.5}")
      .allow_keys({"law", "alpha", "K", "P", "beta", "weights", "poles", "gain", "intervals", "rates", "grants",
                   "reservation", "guard", "select", "solver", "iteration_limit", "latency", "latency_scale",
                   "precision"});
  read_law(controller, reader, loop.config.law);
  loop.goals = read_goals(controller, reader, loop.config.law.model);
  loop.config.latency = read_latency(controller);
  loop.config.grants = read_grants(controller);
  read_guard(controller["guard"], loop);
  if (const Field platform = field["platform"]) read_platform(platform, scenario, loop);
  return loop;
}

}  // namespace attensim
