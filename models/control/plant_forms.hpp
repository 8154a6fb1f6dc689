#pragma once

#include <attensim/control/linear_system.hpp>

// The forms in which people have their models, turned into dx/dt = A x + B u. Each throws std::invalid_argument, in the
// user's terms, where that cannot be done.
namespace attensim {

/// From E dx/dt = A x + B u.
LinearSystem without_mass_matrix(const Matrix& E, const LinearSystem& system);

/// The plant that a zero-order hold of so many seconds makes into x+ = A x + B u.
LinearSystem continuous_equivalent(const LinearSystem& discrete, double seconds);

/// The observable canonical form, whose first state is the output. Coefficients come highest power first.
LinearSystem realise(const Vector& numerator, const Vector& denominator);

/// The same form of a system with one input, whose first state is the output. What is rounding beside modes of this
/// rate, in 1/s, becomes zero.
LinearSystem in_canonical_form(const LinearSystem& system, double rate);

/// Whether A is more likely to be that of a discrete model: every mode grows, at about 1/s.
bool looks_discrete(const Matrix& A);

}  // namespace attensim
