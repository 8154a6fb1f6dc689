#include <attensim/laws/law_kind.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <deque>

namespace attensim {
namespace {

/// A law under each method, for the whole state and with `tracking`.
class Entry {
 public:
  /// `sampled` is for a law that has both methods.
  Entry(std::string given, const std::shared_ptr<const LawKind>& first,
        const std::shared_ptr<const LawKind>& sampled = nullptr)
      : name(std::move(given)), kinds_{first, sampled ? sampled : first} {
    for (const std::size_t method : {0, 1}) {
      const auto& kind = kinds_.at(method);
      const LawTraits::Promise promise = kind->traits.promise;
      tracking_kinds_.at(method) = method == 1 && kind == first                ? tracking_kinds_[0]
                                   : promise == LawTraits::Promise::envelope   ? servo_kind(kind->traits.pace)
                                   : promise == LawTraits::Promise::decay_of_v ? observed_kind(kind)
                                                                               : kind;
    }
  }

  [[nodiscard]] const LawKind& kind(Method method, bool tracks) const {
    return *(tracks ? tracking_kinds_ : kinds_).at(static_cast<std::size_t>(method));
  }

  std::string name;

 private:
  std::array<std::shared_ptr<const LawKind>, 2> kinds_;
  std::array<std::shared_ptr<const LawKind>, 2> tracking_kinds_;
};

std::deque<Entry>& entries() {
  static std::deque<Entry> all{
      {"mac", mac_kind(), envelope_kind(LawTraits::Pace::chosen)},
      {"aac", aac_kind(), envelope_kind(LawTraits::Pace::granted)},
      {"self_triggered", self_triggered_kind()},
      {"periodic", periodic_kind()},
      {"event_triggered", event_triggered_kind()},
      {"sampled", envelope_kind(LawTraits::Pace::fixed)},
      {"pid", pid_kind()},
      {"state_space", state_space_kind()},
      {"c", c_kind()},
  };
  return all;
}

void check_sizes(const LawConfig& law, const DesignGoals& goals) {
  const auto require = [](bool holds, const char* fault) {
    if (!holds) throw std::invalid_argument(fault);
  };
  const Index n = law.model.states();
  const Index m = law.model.inputs();
  const Index p = law.outputs();
  const auto fits = [](const Matrix& M, Index rows, Index columns) {
    return M.size() == 0 || (M.rows() == rows && M.cols() == columns);
  };
  require(n > 0 && m > 0 && law.model.A.rows() == n && law.model.A.cols() == n,
          "the model needs a square A, and a B with as many rows");
  require(fits(law.K, m, n) && fits(law.P, law.P.rows(), n) && fits(goals.Q, n, n) && fits(goals.R, m, m),
          "K, P, Q or R does not fit the model");
  const Uncertainty uncertainty = law.uncertainty.value_or(Uncertainty{});
  require(fits(uncertainty.A.absolute, n, n) && fits(uncertainty.B.absolute, n, m) && fits(goals.x0, n, 1) &&
              fits(law.saturation, m, 1) && fits(goals.noise.measurement_noise, p, 1) &&
              fits(goals.noise.process_noise, n, 1),
          "the uncertainty, x0, the saturation or the noise does not fit the model");
  for (const Uncertainty::Bound& bound : {uncertainty.A, uncertainty.B})
    require(bound.share >= 0 && bound.share <= 1 && (bound.absolute.array() >= 0).all(),
            "an uncertainty is out of range");
  require(goals.poles.empty() || std::ssize(goals.poles) == n, "there must be a pole for each state");
  require(law.alpha > 0 || !law.rates.empty() || law.tracking || traits_of(law).promise == LawTraits::Promise::nothing,
          "alpha must be above 0");
  if (!law.tracking) return;
  const Manoeuvre& manoeuvre = goals.manoeuvre;
  const auto is_output = [&](Index output) { return output >= 0 && output < p; };
  require(p > 0 && law.tracking->C.cols() == n && std::ranges::all_of(law.tracking->referenced, is_output) &&
              std::ranges::all_of(manoeuvre.reference.outputs, is_output),
          "C needs a column for each state, and a row for each output of the reference");
  require(fits(manoeuvre.bounds, n + m + p, 1) &&
              std::ranges::all_of(manoeuvre.reference.set_points,
                                  [&](const SetPoint& point) { return point.value.size() == p; }) &&
              std::ranges::all_of(manoeuvre.loads, [&](const Load& load) { return load.du.size() == m; }) &&
              std::ranges::all_of(manoeuvre.kicks, [&](const Kick& kick) { return kick.dx.size() == n; }),
          "a bound, set-point, load or kick does not fit the model");
}

}  // namespace

std::vector<std::string_view> law_names() {
  std::vector<std::string_view> names;
  for (const Entry& entry : entries()) names.emplace_back(entry.name);
  return names;
}

const LawKind& kind_named(std::string_view name, Method method, bool tracks) {
  const auto entry = std::ranges::find(entries(), name, &Entry::name);
  if (entry == entries().end())
    throw std::invalid_argument(fmt::format("'{}' is not one of {}", name, fmt::join(law_names(), ", ")));
  return entry->kind(method, tracks);
}

const LawKind& kind_of(const LawConfig& law) { return kind_named(law.name, law.method, law.tracking.has_value()); }

void add_kind(std::string name, std::unique_ptr<LawKind> kind) {
  if (std::ranges::count(entries(), name, &Entry::name) > 0)
    throw std::invalid_argument(fmt::format("there is already a law named {}", name));
  entries().emplace_back(std::move(name), std::move(kind));
}

LawConfig design_controller(LawConfig law, const DesignGoals& goals) {
  check_sizes(law, goals);
  law.plan = nullptr;
  if (law.alpha == 0 && !law.rates.empty()) law.alpha = law.rates.front();
  const LawKind& kind = kind_of(law);
  return kind.design(std::move(law), goals);
}

Certificate certify(const LawConfig& law, double required_gain) { return kind_of(law).certify(law, required_gain); }

}  // namespace attensim
