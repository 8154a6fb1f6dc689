#include <attensim/control/law_traits.hpp>
#include <attensim/synthesis/proofs.hpp>
#include <attensim/synthesis/witness.hpp>

#include <fmt/format.h>

namespace attensim {

double input_gain(const DecayLaw& law) { return law.traits.solves_programs ? law.beta : norm_inf(law.K); }

Certificate certify_decay_law(const DecayLaw& law, double required_gain) {
  const VBall ball(law.P);
  const double rate = law.rate();
  const Witness witness = find_witness(law, ball, rate, mandatory_intervals(law), full_effort(law));

  Certificate certificate;
  certificate.paper = paper_bounds(law, ball, required_gain);
  certificate.refutation = refutation(law);
  certificate.witness = witness.W;
  certificate.rounding_tolerance = 1;
  const Vector input_extent = ball.support(witness.W * ball.x_from_z());
  for (const Nanoseconds interval : mandatory_intervals(law)) {
    const Hold hold = discretise(law.model, to_seconds(interval));
    const double growth = std::exp(rate * to_seconds(interval));
    const double contraction = growth * ball.induced_norm(hold.F + hold.G * witness.W);
    const Vector exposure = Matrix(growth * Matrix(law.P * hold.F).cwiseAbs() + law.P.cwiseAbs()) * ball.extent() +
                            Matrix(growth * Matrix(law.P * hold.G).cwiseAbs()) * input_extent;
    certificate.contraction = std::max(certificate.contraction, contraction);
    certificate.rounding_tolerance = std::min(certificate.rounding_tolerance, (1 - contraction) / exposure.maxCoeff());
  }

  if (witness.surplus < 0) {
    if (const std::optional<Vector> state = find_counterexample(law, ball)) {
      certificate.answer = Certificate::Answer::refuted;
      certificate.counterexample = *state;
    }
    certificate.advice = advise(law, ball);
    return certificate;
  }

  if (law.saturation.size() > 0) {
    certificate.proven_level = law.saturation.cwiseQuotient(input_extent).minCoeff();
    certificate.advice.push_back(fmt::format(
        "The inputs saturate, so the proof holds only for states with V(x) <= {:.4g}.", *certificate.proven_level));
    return certificate;
  }

  certificate.answer = Certificate::Answer::proven;
  if (law.traits.pace == LawTraits::Pace::watched) return certificate;  // its holds have no longest length to bound
  certificate.gain = std::fmin(gain_bound(law, ball), certificate.paper.c_bar);
  certificate.peak = *certificate.gain / norm_inf(law.P);
  if (law.has_fixed_period()) certificate.gain = gain_from_start(law, certificate, 0);
  if (required_gain > 0 && *certificate.gain > required_gain) {
    certificate.advice.push_back(fmt::format(
        "The required gain of {:.4g} is not met: the best that is proven is {:.4g}. {}", required_gain,
        *certificate.gain,
        required_gain < ball.condition() ? fmt::format("With this P no choice of intervals proves less than c_hat = "
                                                       "{:.4g}; a lower alpha may, or poles or weights of your own.",
                                                       ball.condition())
                                         : "Intervals that are shorter and closer together would lower it."));
  }
  return certificate;
}

}  // namespace attensim
