// Written by scripts/calibrate.py.
#include <attensim/controller/cost_model.hpp>

namespace attensim {

std::span<const Calibration> calibrations() {
  static constexpr std::array table{
      Calibration{"lp_solve", "generic", {0, 0, 0, 180.7, 0, 30230, 971.1, 2383, 39, 3323, 830.5, 0, 431.9, 15.94}},
  };
  return table;
}

}  // namespace attensim
