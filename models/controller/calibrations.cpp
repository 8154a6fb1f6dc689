// Written by scripts/calibrate.py.
#include <attensim/controller/cost_model.hpp>

namespace attensim {

std::span<const Calibration> calibrations() {
  static constexpr std::array table{
      Calibration{"lp_solve", "generic", {0, 0, 0, 0, 0, 50000, 0, 0, 0, 10000, 0, 0, 0, 0}}};
  return table;
}

}  // namespace attensim
