#include <attensim/plant/dynamics.hpp>
#include <attensim/plant/linear/linear_dynamics.hpp>

namespace attensim {

std::unique_ptr<Dynamics> make_dynamics(const PlantConfig& config, RandomStream noise) {
  return make_linear_dynamics(config, noise);
}

}  // namespace attensim
