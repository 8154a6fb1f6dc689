#include <attensim/laws/law_kind.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <deque>

namespace attensim {
namespace {

struct Entry {
  std::string name;
  std::shared_ptr<const LawKind> kind;
};

std::deque<Entry>& entries() {
  static std::deque<Entry> all{
      {"mac", mac_kind()},
      {"aac", aac_kind()},
      {"self_triggered", self_triggered_kind()},
      {"periodic", periodic_kind()},
      {"event_triggered", event_triggered_kind()},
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

const LawKind& kind_named(std::string_view name) {
  const auto entry = std::ranges::find(entries(), name, &Entry::name);
  if (entry == entries().end())
    throw std::invalid_argument(fmt::format("'{}' is not one of {}", name, fmt::join(law_names(), ", ")));
  return *entry->kind;
}

const LawKind& kind_of(const LawConfig& law) { return kind_named(law.name); }

void add_kind(std::string name, std::unique_ptr<LawKind> kind) {
  if (std::ranges::count(entries(), name, &Entry::name) > 0)
    throw std::invalid_argument(fmt::format("there is already a law named {}", name));
  entries().push_back({std::move(name), std::move(kind)});
}

LawConfig design_controller(LawConfig law, const DesignGoals& goals) {
  check_sizes(law, goals);
  if (law.alpha == 0 && !law.rates.empty()) law.alpha = law.rates.front();
  const LawKind& kind = kind_of(law);
  return kind.design(std::move(law), goals);
}

Certificate certify(const LawConfig& law, double required_gain) { return kind_of(law).certify(law, required_gain); }

}  // namespace attensim
