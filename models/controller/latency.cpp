#include <attensim/controller/latency.hpp>

#include <cmath>
#include <numeric>

namespace attensim {

std::string_view counted_solver(const LawConfig& law) { return law.solver; }

LatencyModel::LatencyModel(const LoopConfig& loop, const CpuConfig* cpu)
    : latency_(cpu != nullptr ? loop.latency : Latency{.kind = Latency::Kind::fixed}),
      states_(loop.law.model.states()),
      inputs_(loop.law.model.inputs()),
      worst_work_(laws().at(loop.law.name).worst_work(loop.law)) {
  if (cpu == nullptr) return;
  clock_ = cpu->clock;
  calibration_ = find_calibration(counted_solver(loop.law), cpu->core);
  if (calibration_ == nullptr &&
      (latency_.kind == Latency::Kind::counted || latency_.kind == Latency::Kind::emulated)) {
    throw std::invalid_argument("solver " + loop.law.solver + " has no calibration for core " + cpu->core);
  }
}

double LatencyModel::cycles(const attn_work& work) const {
  const CostTerms terms = cost_terms(work, states_, inputs_);
  return latency_.scale * std::inner_product(terms.begin(), terms.end(), calibration_->cycles.begin(), 0.0);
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
  return time_for(cycles(worst_work_), clock_);
}

}  // namespace attensim
