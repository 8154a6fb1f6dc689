#pragma once

#include <attensim/control/linear_algebra.hpp>

// Gains for u = K x. Each throws NumericalError rather than return one that fails its check.
namespace attensim {

/// The eigenvalues of A that no input moves.
Eigenvalues uncontrollable_modes(const LinearSystem& system);

/// No feedback decays faster than this: the rate of the slowest uncontrollable mode, or infinity.
double reachable_rate(const LinearSystem& system);

/// Minimises the integral of exp(2 decay t) (x'Q x + u'R u), which makes every mode decay faster than `decay`.
Matrix lqr_gain(const LinearSystem& system, const Matrix& Q, const Matrix& R, double decay);

/// Complex poles come in conjugate pairs. Poles may repeat.
Matrix place_poles(const LinearSystem& system, const Eigenvalues& poles);

/// Damps those lightly damped pairs of A + B K that the inputs reach with ease, and leaves the other modes in place.
Matrix add_damping(const LinearSystem& system, Matrix K);

}  // namespace attensim
