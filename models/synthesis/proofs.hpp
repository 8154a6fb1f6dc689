#pragma once

#include <attensim/control/law.hpp>
#include <attensim/control/law_traits.hpp>
#include <attensim/synthesis/certificate.hpp>
#include <attensim/synthesis/design.hpp>
#include <attensim/synthesis/v_ball.hpp>

// The parts of a certificate. docs/certificates.md has the arguments.
namespace attensim {

/// design_controller() and certify(), for a law of the paper's method.
DecayLaw design_decay_law(DecayLaw law, const DesignGoals& goals);
Certificate certify_decay_law(const DecayLaw& law, double required_gain);

PaperBounds paper_bounds(const DecayLaw& law, const VBall& ball, double required_gain);

/// A vertex of the V-ball that provably has no input, if one is found.
std::optional<Vector> find_counterexample(const DecayLaw& law, const VBall& ball);

/// A c that holds for every trajectory of a well-defined law.
double gain_bound(const DecayLaw& law, const VBall& ball);

/// The c that holds from t = 0, if u = 0 until `wait`. The certificate must have a `peak`.
double gain_from_start(const DecayLaw& law, const Certificate& certificate, Nanoseconds wait);

/// The same under clocks that drift. Empty if the certificate has no room for that.
std::optional<double> gain_under_drift(const DecayLaw& law, const Certificate& certificate, const LawContext& context);

/// What a counterexample is under this law, as words that follow "a state".
std::string refutation(const DecayLaw& law);

/// Half as much again as K needs, which leaves the law room to choose, in three digits.
double default_beta(const LawConfig& law);

/// The bound that the law's inputs obey: beta, or the norm of K for a law that applies K.
double input_gain(const DecayLaw& law);

/// "-1 +- 2j"
std::string mode_text(std::complex<double> mode);

/// Each is empty unless the plant, or K in continuous time, cannot reach the rate.
std::optional<std::string> advise_on_plant(const LinearSystem& model, double rate);
std::optional<std::string> advise_on_gain(const LawConfig& law, double rate);

/// For a law that has no witness.
std::vector<std::string> advise(const DecayLaw& law, const VBall& ball);

}  // namespace attensim
