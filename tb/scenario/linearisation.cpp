#include <attensim/io/text.hpp>
#include <attensim/scenario/linearisation.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace attensim {
namespace {

std::vector<Index> all_up_to(Index count) {
  std::vector<Index> all(count);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

std::string point_text(const PlantConfig& plant, const Vector& x, const Vector& u) {
  constexpr std::size_t most_shown = 12;
  std::vector<std::string> values;
  const std::vector<std::string> names = signal_names(plant);
  for (Index i = 0; i < x.size() + u.size(); ++i) {
    const double value = i < x.size() ? x[i] : u[i - x.size()];
    if (value != 0) values.push_back(fmt::format("{} = {:.6g}", names[i], value));
  }
  if (values.empty()) return "the origin";
  if (values.size() > most_shown) return "its operating point";
  return fmt::format("{}{}", fmt::join(values, ", "),
                     std::ssize(values) < x.size() + u.size() ? " and all else 0" : "");
}

/// Returns whether it added any. A dependence that is lost in rounding at one point may be strong at another.
bool add_states_that_show(std::vector<Index>& states, const Probe& probe, const Vector& x, const Vector& u) {
  std::vector<Index> both;
  std::ranges::set_union(states, states_that_show(probe, x, u), std::back_inserter(both));
  return std::exchange(states, both) != both;
}

void size_model(LoopSpec& loop) {
  const PlantConfig& plant = loop.config.plant;
  const Index size = std::ssize(loop.physics.model_states);
  loop.config.law.model = {Matrix::Zero(size, size), Matrix::Zero(size, plant.system.inputs())};
  loop.physics.model_C = Matrix::Identity(plant.outputs(), size);
}

class RestFinder {
 public:
  explicit RestFinder(const LoopSpec& loop)
      : probe(loop.config.plant.physics->probe()),
        plant_(loop.config.plant),
        search_{loop.has_own_model && plant_.C.size() > 0 ? states_that_show(probe, plant_.x0, no_input())
                                                          : loop.physics.model_states} {}

  /// A point at which every state that shows there is still.
  Rest find(const Field& field, const Reference& reference) {
    const bool is_given = plant_.rest.x.size() + plant_.rest.u.size() > 0;
    for (;;) {
      Rest found = is_given ? checked(field) : chosen(reference);
      if (!found.is_found || plant_.C.size() == 0 || !add_states_that_show(search_.states, probe, found.x, found.u))
        return found;
    }
  }

  [[nodiscard]] const std::vector<Index>& still_states() const { return search_.states; }

  const Probe probe;

 private:
  /// Where the scenario says, or as near as its digits allow.
  [[nodiscard]] Rest checked(const Field& field) const {
    const OperatingPoint& given = plant_.rest;
    RestSearch search = search_;
    search.moves_x = given.x.size() == 0;
    search.moves_u = given.u.size() == 0;
    const Vector u = search.moves_u ? no_input() : given.u;
    Rest found = search.moves_x ? from_guesses(search, u) : find_rest(probe, search, given.x, u);
    if (found.is_found) return found;
    if (search.moves_x) field.fail("no state was found at which the plant rests under this input; give x too");

    static constexpr double typed_digits = 2e-3;
    const auto is_near = [](const Vector& one, const Vector& other) {
      return ((one - other).array().abs() <= typed_digits * (one.array().abs() + 1e-3 * one.norm())).all();
    };
    Rest nearest;
    for (const auto& [moves_x, moves_u] : {std::pair{false, true}, {true, false}, {true, true}}) {
      std::tie(search.moves_x, search.moves_u) = std::pair(moves_x, moves_u);
      Rest near = find_rest(probe, search, found.x, found.u);
      if (near.is_found && is_near(found.x, near.x) && is_near(found.u, near.u)) return near;
      if (!nearest.is_found) nearest = near;
    }
    const Vector rates = probe(found.x, found.u).rates;
    const Index worst = *std::ranges::max_element(
        search.states, {}, [&](Index i) { return std::isnan(rates[i]) ? HUGE_VAL : std::abs(rates[i]); });
    field.fail(
        fmt::format("the plant does not rest there: the derivative of {} is {:.6g}{}. Without this key, or with null, "
                    "a point is found",
                    plant_.names.state(worst), rates[worst],
                    nearest.is_found ? ". It does at " + point_text(plant_, nearest.x, nearest.u) : ""));
  }

  /// At the first set-point; or else at zero, under whatever input that takes; or else near the start.
  [[nodiscard]] Rest chosen(const Reference& reference) const {
    RestSearch search = search_;
    if (!reference.set_points.empty()) {
      search.outputs = reference.set_points.front().value;
      return from_guesses(search, no_input());
    }
    search.moves_x = false;
    const Rest at_zero = find_rest(probe, search, Vector::Zero(plant_.x0.size()), no_input());
    return at_zero.is_found ? at_zero : from_guesses(search_, no_input());
  }

  [[nodiscard]] Vector no_input() const { return Vector::Zero(plant_.system.inputs()); }

  /// Where an input only counts squared, or a state under a root, zero is no place to start.
  [[nodiscard]] Rest from_guesses(const RestSearch& search, const Vector& u) const {
    const Vector lifted = search.moves_u ? Vector(u.array() + 1) : u;
    Rest found = find_rest(probe, search, plant_.x0, u);
    if (!found.is_found) found = find_rest(probe, search, plant_.x0, lifted);
    return found.is_found ? found : find_rest(probe, search, plant_.x0.array() + 1, lifted);
  }

  const PlantConfig& plant_;
  RestSearch search_;
};

void adopt(LoopSpec& loop, const Linearisation& linear) {
  PlantConfig& plant = loop.config.plant;
  PhysicsSpec& spec = loop.physics;
  const std::vector<Index>& kept = spec.model_states;
  plant.system = linear.system;
  if (plant.C.size() > 0) plant.C = linear.C;
  if (!kept.empty()) spec.model_C = linear.C(Eigen::all, kept);
  if (loop.has_own_model) return;
  loop.config.law.model = {linear.system.A(kept, kept), linear.system.B(kept, Eigen::all)};
  if (!linear.is_smooth)
    loop.warnings.emplace_back(
        "its plant has a jump or a corner at the operating point, which the linearisation leaves out");
  if (!linear.D.isZero(0))
    loop.warnings.emplace_back("an output follows an input at once, which the linearisation leaves out");
}

}  // namespace

void choose_model_states(LoopSpec& loop) {
  const PlantConfig& plant = loop.config.plant;
  PhysicsSpec& spec = loop.physics;
  if (plant.C.size() > 0 && !spec.hides_states) {
    const Probe probe = plant.physics->probe();
    const Vector no_input = Vector::Zero(plant.system.inputs());
    spec.model_states = states_that_show(probe, plant.x0, no_input);
    if (plant.rest.x.size() > 0)
      add_states_that_show(spec.model_states, probe, plant.rest.x, plant.rest.u.size() > 0 ? plant.rest.u : no_input);
  }
  if (spec.model_states.empty()) spec.model_states = all_up_to(plant.system.states());
  size_model(loop);
}

void settle_operating_point(LoopSpec& loop, const Field& plant, bool is_needed) {
  PlantConfig& config = loop.config.plant;
  PhysicsSpec& spec = loop.physics;
  OperatingPoint& rest = config.rest;
  spec.has_model = loop.has_own_model;
  if (spec.hides_states) {
    if (is_needed && !spec.has_model) {
      plant["model"].fail(
          "this FMU hides its states, so it cannot be linearised. Give a 'model' with A, B and C, or a controller of "
          "your own");
    }
    if (rest.u.size() == 0) rest.u.setZero(config.system.inputs());
    if (rest.x.size() == 0) rest.x.setZero(config.x0.size());
    rest.y = rest.x;
    return;
  }

  RestFinder finder(loop);
  const Rest found = finder.find(plant["operating_point"], loop.config.reference);
  if (!loop.has_own_model && finder.still_states() != spec.model_states) {
    const Uncertainty stated = loop.config.law.uncertainty.value_or(Uncertainty{});
    if (stated.A.absolute.size() + stated.B.absolute.size() > 0)
      plant["uncertainty"].fail(
          "more states show at the operating point than at x0; give 'operating_point', and bounds for them all");
    spec.model_states = finder.still_states();
    size_model(loop);
  }
  const Linearisation linear = found.is_found ? linearise(finder.probe, found.x, found.u) : Linearisation{};
  if (!found.is_found || !linear.system.A.allFinite() || !linear.system.B.allFinite() || !linear.C.allFinite()) {
    if (is_needed || spec.has_model) {
      plant["operating_point"].fail(
          found.is_found ? "the plant has no slopes at " + point_text(config, found.x, found.u)
                         : fmt::format("no point was found at which the plant rests{}; give one, as in "
                                       "'operating_point: {{x: [...], u: [...]}}'",
                                       loop.config.reference.outputs.empty() ? "" : " at its first set-point"));
    }
    rest = {};
    return;
  }
  rest = {found.x, found.u, finder.probe(found.x, found.u).outputs};
  spec.has_model = true;
  adopt(loop, linear);
}

Vector origin_of_model(const LoopSpec& loop) {
  const OperatingPoint& rest = loop.config.plant.rest;
  const std::vector<Index>& kept = loop.physics.model_states;
  Vector states = Vector::Zero(loop.config.law.model.states());
  states.head(std::ssize(kept)) = rest.x(kept);
  return (Vector(states.size() + rest.u.size() + rest.y.size()) << states, rest.u, rest.y).finished();
}

std::string operating_point_text(const LoopSpec& loop) {
  return point_text(loop.config.plant, loop.config.plant.rest.x, loop.config.plant.rest.u);
}

}  // namespace attensim
