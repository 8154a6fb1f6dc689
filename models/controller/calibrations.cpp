// Written by scripts/calibrate.py.
#include <attensim/controller/cost_model.hpp>

namespace attensim {

std::span<const Calibration> calibrations() {
  static constexpr std::array table{
      Calibration{
          "lp_solve",
          "generic",
          1.34,
          {2254, 4.712, 91.27, 247, 17.38, 17.94, 0, 0, 29290, 3187, 302.4, 2331, 74.26, 3363, 721.2, 0, 445.5, 11.86}},
      Calibration{"dense",
                  "generic",
                  1.50,
                  {0, 0.3731, 872.2, 141.6, 30.92, 7.929, 1.435, 1.323, 307.1, 0, 7.37, 0.5236, 0, 218.1, 24.76, 13.81,
                   1.195, 0.5845}},
  };
  return table;
}

}  // namespace attensim
