#include <attensim/robust/powers.hpp>
#include <attensim/robust/splitting.hpp>
#include <attensim/robust/uncertain_hold.hpp>
#include <attensim/servo/closed_loop.hpp>
#include <attensim/servo/gain_family.hpp>
#include <attensim/servo/stability_proof.hpp>
#include <attensim/servo/steady_state.hpp>

namespace attensim {
namespace {

/// An upper bound on the spectral radius of a matrix without negative entries: the most that it stretches some positive
/// vector.
double perron_bound(const Matrix& magnitude, const Vector& sizes) {
  Vector box = sizes;
  double bound = HUGE_VAL;
  for (int k = 0; k < 6; ++k) {
    const Vector next = magnitude * box;
    const double stretch = next.cwiseQuotient(box).maxCoeff();
    if (!(stretch > 0)) return stretch;
    bound = std::min(bound, stretch);
    box = next / stretch + 1e-3 * box;
  }
  return bound;
}

/// Follows the powers of the step until one maps a box into a smaller one.
PartProof prove_part(const UncertainHold& hold, const ClosedLoop& loop, const Vector& sizes, double most_work,
                     Effort& effort) {
  const Matrix& input = loop.input();
  Powers powers(loop.step(hold.step(hold.switch_to(input, Matrix::Zero(input.rows(), input.cols())))), sizes);
  PartProof proof;
  while (powers.work() < most_work) {
    const UncertainMatrix& power = powers.advance();
    if (!power.rest.allFinite()) break;
    if (perron_bound(power.magnitude(), sizes) < 1 - 1e-6) {
      proof.bound = {.gain = 1, .input_gains = Vector::Zero(1), .input_held_gains = Vector::Zero(1)};
      break;
    }
    if (perron_bound(power.rest, sizes) > 30) break;
  }
  effort.spend(powers.work());
  if (hold.parameters() > 0) powers.feedback().maxCoeff(&proof.worst_parameter.emplace());
  return proof;
}

}  // namespace

bool prove_stability(const LawConfig& law, const Uncertainty& uncertainty, Nanoseconds delay, double horizon,
                     Effort& effort) {
  const Tracking& tracking = *law.tracking;
  const Index n = law.model.states();
  const Index m = law.model.inputs();
  const Specification specification{
      .model = law.model, .error = error_bounds(law.model, uncertainty), .gain = 1, .delay = delay};
  const ObserverModel model(law, delay, resting_point(law));
  Understudy whole(with_offsets(law));
  const Vector typical = GainFamily(law, horizon, false, false).typical_sizes();
  Vector sizes(typical.size() + n);
  sizes << typical.head(n + m), typical.head(n), typical.tail(tracking.offsets.cols());

  for (std::size_t k = 0; k < law.intervals.size(); ++k) {
    const Nanoseconds interval = law.intervals[k];
    const ClosedLoop loop(model, tracking.C, tracking.gains[k],
                          std::ranges::find(tracking.observer, interval, &ObserverGain::gap)->L,
                          over_interval(whole, interval, delay, effort));
    Effort own(effort.left() / static_cast<double>(law.intervals.size() - k), effort);
    const auto prove = [&](const PlantSet& plants, double /*enough*/) {
      return prove_part(UncertainHold(specification, interval, plants, own), loop, sizes, own.left() / 4, own);
    };
    if (!prove_in_parts(specification, prove, own).is_proven()) return false;
  }
  return true;
}

}  // namespace attensim
