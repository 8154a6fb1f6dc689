#pragma once

#include <attensim/plant/dynamics.hpp>

namespace attensim {

/// dx/dt = A x + B u, with white noise on each derivative.
std::unique_ptr<Dynamics> make_linear_dynamics(const PlantConfig& config, RandomStream noise);

}  // namespace attensim
