// Written by scripts/calibrate.py.
#include <attensim/controller/cost_model.hpp>

namespace attensim {

std::span<const Calibration> calibrations() {
  static constexpr std::array table{
      Calibration{
          "lp_solve",
          "generic",
          Precision::float64,
          1.32,
          {2421, 0, 2696, 0, 32.29, 10.33, 60.96, 0, 27260, 5272, 0, 2349, 74.64, 4674, 1186, 6.032, 796.6, 21.09}},
      Calibration{"dense",
                  "generic",
                  Precision::float64,
                  1.49,
                  {132.1, 0, 654.3, 129.3, 38.25, 6.73, 0, 2.29, 310.9, 67.68, 0, 0, 0, 168.5, 0, 17.4, 0, 0.7904}},
      Calibration{"dense",
                  "cortex-m4f",
                  Precision::float32,
                  1.43,
                  {1009, 27.35, 717.3, 186.1, 63.7, 16.12, 8.484, 9.191, 363.1, 324.6, 0, 19.15, 1.046, 313.4, 195.5,
                   15.14, 19.32, 12.59}},
      Calibration{
          "dense",
          "cortex-m4f",
          Precision::float64,
          1.42,
          {1261, 311.2, 3515, 1582, 339.4, 270.5, 0, 86.19, 44.69, 1459, 0, 223.8, 41.78, 655, 3697, 0, 342.8, 176.6}},
      Calibration{"dense",
                  "cortex-m7",
                  Precision::float32,
                  1.43,
                  {681.3, 23.84, 645.2, 144.8, 52.91, 13.29, 7.126, 7.64, 220.5, 244.8, 0.5222, 17.93, 0.7264, 261.6,
                   164.8, 12.83, 19.6, 10.34}},
      Calibration{"dense",
                  "cortex-m7",
                  Precision::float64,
                  1.41,
                  {677.1, 38.06, 894.4, 169, 63.15, 22.39, 12.76, 11.51, 213.6, 278.9, 7.138, 25.93, 2.028, 314.7,
                   243.7, 19.85, 23.02, 16.91}},
  };
  return table;
}

}  // namespace attensim
