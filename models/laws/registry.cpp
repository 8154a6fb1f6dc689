#include <attensim/laws/law_kind.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <deque>

namespace attensim {
namespace {

struct Entry {
  std::string name;
  std::shared_ptr<const LawKind> kind;
  std::shared_ptr<const LawKind> under_sampled{};  ///< for a law that has both methods
};

std::deque<Entry>& entries() {
  static std::deque<Entry> all{
      {"mac", mac_kind(), envelope_kind(LawTraits::Pace::chosen)},
      {"aac", aac_kind(), envelope_kind(LawTraits::Pace::granted)},
      {"self_triggered", self_triggered_kind()},
      {"periodic", periodic_kind()},
      {"event_triggered", event_triggered_kind()},
      {"sampled", envelope_kind(LawTraits::Pace::fixed)},
  };
  return all;
}

void check_sizes(const LawConfig& law, const DesignGoals& goals) {
  const auto require = [](bool holds, const char* fault) {
    if (!holds) throw std::invalid_argument(fault);
  };
  const Index n = law.model.states();
  const Index m = law.model.inputs();
  const auto fits = [](const Matrix& M, Index rows, Index columns) {
    return M.size() == 0 || (M.rows() == rows && M.cols() == columns);
  };
  require(n > 0 && m > 0 && law.model.A.rows() == n && law.model.A.cols() == n,
          "the model needs a square A, and a B with as many rows");
  require(fits(law.K, m, n) && fits(law.P, law.P.rows(), n) && fits(goals.Q, n, n) && fits(goals.R, m, m),
          "K, P, Q or R does not fit the model");
  const Uncertainty uncertainty = law.uncertainty.value_or(Uncertainty{});
  require(fits(uncertainty.A.absolute, n, n) && fits(uncertainty.B.absolute, n, m) && fits(goals.x0, n, 1) &&
              fits(law.saturation, m, 1) && fits(goals.noise.measurement_noise, n, 1) &&
              fits(goals.noise.process_noise, n, 1),
          "the uncertainty, x0, the saturation or the noise does not fit the model");
  for (const Uncertainty::Bound& bound : {uncertainty.A, uncertainty.B})
    require(bound.share >= 0 && bound.share <= 1 && (bound.absolute.array() >= 0).all(),
            "an uncertainty is out of range");
  require(goals.poles.empty() || std::ssize(goals.poles) == n, "there must be a pole for each state");
  require(law.alpha > 0 || !law.rates.empty() || traits_of(law).promise == LawTraits::Promise::nothing,
          "alpha must be above 0");
}

}  // namespace

std::vector<std::string_view> law_names() {
  std::vector<std::string_view> names;
  for (const Entry& entry : entries()) names.emplace_back(entry.name);
  return names;
}

const LawKind& kind_named(std::string_view name, Method method) {
  const auto entry = std::ranges::find(entries(), name, &Entry::name);
  if (entry == entries().end())
    throw std::invalid_argument(fmt::format("'{}' is not one of {}", name, fmt::join(law_names(), ", ")));
  return method == Method::sampled && entry->under_sampled ? *entry->under_sampled : *entry->kind;
}

const LawKind& kind_of(const LawConfig& law) { return kind_named(law.name, law.method); }

void add_kind(std::string name, std::unique_ptr<LawKind> kind) {
  if (std::ranges::count(entries(), name, &Entry::name) > 0)
    throw std::invalid_argument(fmt::format("there is already a law named {}", name));
  entries().push_back({std::move(name), std::move(kind)});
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
