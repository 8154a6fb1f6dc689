#include <attensim/controller/latency.hpp>
#include <attensim/controller/loop_setup.hpp>

#include <cmath>
#include <numeric>

namespace attensim {

std::string_view counted_solver(const LawConfig& law) {
  // The other laws only multiply matrices, as the dense core does when it prepares a state.
  return traits_of(law).solves_programs ? std::string_view(law.solver) : "dense";
}

LatencyModel::LatencyModel(const LoopConfig& loop, const CpuConfig* cpu)
    : latency_(cpu != nullptr ? loop.latency : Latency{.kind = Latency::Kind::fixed}),
      states_(loop.law.model.states()),
      inputs_(loop.law.model.inputs()),
      worst_work_(kind_of(loop.law).worst_work(loop.law)),
      budget_(reserved_budget(loop)),
      has_known_work_(!kind_of(loop.law).has_source()) {
  for (int interval = 0; budget_ && interval < std::ssize(loop.law.intervals); ++interval)
    program_rows_.push_back(kind_of(loop.law).program_rows(loop.law, interval));
  if (cpu == nullptr) return;
  clock_ = cpu->clock;
  calibration_ = &find_calibration(counted_solver(loop.law), cpu->core, latency_.precision);
}

double LatencyModel::cycles(const Work& work) const {
  const CostTerms terms = cost_terms(work, states_, inputs_);
  return latency_.scale * std::inner_product(terms.begin(), terms.end(), calibration_->cycles.begin(), 0.0);
}

double LatencyModel::headroom() const { return latency_.kind == Latency::Kind::emulated ? calibration_->headroom : 1; }

/// What a decision can cost without a single solve.
double LatencyModel::unavoidable_cycles() const {
  Work work{};
  work.states_prepared = 1;
  work.rows_prepared = worst_work_.rows_prepared / std::max(worst_work_.states_prepared, 1);
  work.rows_checked = worst_work_.rows_checked - worst_work_.rows_solved;
  return cycles(work);
}

Allowance LatencyModel::allowance(const Grant& grant) const {
  if (grant.budget == never || latency_.kind == Latency::Kind::fixed) return {};
  const int rows = program_rows_.at(grant.interval);
  Work solve{};
  solve.solves = 1;
  solve.rows_solved = solve.rows_checked = rows;
  if (worst_work_.states_prepared > 1) {  // looking ahead may prepare a state for each solve
    solve.states_prepared = 1;
    solve.rows_prepared = worst_work_.rows_prepared / worst_work_.states_prepared;
  }
  Work iteration{};
  iteration.iterations = 1;
  iteration.rows_iterated = rows;
  // Emulated code can take more cycles than the model says, and must still fit.
  const double spare = to_seconds(grant.budget - 1) * clock_ / headroom() - unavoidable_cycles();
  const auto whole = [](double count) { return static_cast<int>(std::clamp(count, 0.0, 1e9)); };

  return {whole(spare / cycles(iteration)), whole(std::ceil(cycles(solve) / cycles(iteration)))};
}

Nanoseconds LatencyModel::execution_time(const Decision& decision, Nanoseconds host_time) const {
  switch (latency_.kind) {
    case Latency::Kind::counted:
      return time_for(cycles(decision.work), clock_);
    case Latency::Kind::measured:
      return std::llround(latency_.scale * static_cast<double>(host_time));
    case Latency::Kind::emulated:
      return time_for(latency_.scale * decision.emulated_cycles, clock_);
    case Latency::Kind::fixed:
      break;
  }
  return latency_.time;
}

std::optional<Nanoseconds> LatencyModel::bound() const {
  if (latency_.kind == Latency::Kind::measured) return std::nullopt;
  if (latency_.kind == Latency::Kind::fixed) return latency_.time;
  if (latency_.kind == Latency::Kind::emulated && !has_known_work_) return std::nullopt;
  double worst = cycles(worst_work_);
  if (budget_) worst = std::min(worst, std::max(to_seconds(*budget_) * clock_ / headroom(), unavoidable_cycles()));
  return time_for(headroom() * worst, clock_);
}

}  // namespace attensim
