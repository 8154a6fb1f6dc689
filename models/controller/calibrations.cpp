// Written by scripts/calibrate.py.
#include <attensim/controller/cost_model.hpp>

namespace attensim {

std::span<const Calibration> calibrations() {
  static constexpr std::array table{
      Calibration{
          "lp_solve",
          "generic",
          Precision::float64,
          1.33,
          {1258, 20.77, 448.8, 0, 0, 21.03, 28.96, 0, 30010, 1556, 612.1, 2434, 44.21, 5046, 849.5, 0, 754, 35.38}},
      Calibration{"dense",
                  "generic",
                  Precision::float64,
                  1.49,
                  {108.7, 1.188, 1010, 110.3, 29.56, 8.808, 2.766, 1.52, 279.3, 0, 1.777, 1.766, 0, 198.9, 43.44, 11.75,
                   0, 0.7413}},
      Calibration{"dense",
                  "cortex-m4f",
                  Precision::float32,
                  2.56,
                  {751, 28.52, 1985, 0, 55.53, 19.33, 0, 12.09, 654, 0, 20.74, 16.17, 8.076, 105.2, 249.5, 17.84, 22.92,
                   10.07}},
      Calibration{"dense",
                  "cortex-m4f",
                  Precision::float64,
                  1.36,
                  {0, 307.9, 8422, 1201, 322.9, 277.8, 0, 96.3, 0, 0, 0, 211.9, 52.5, 0, 3884, 76.42, 377.4, 162.4}},
      Calibration{
          "dense",
          "cortex-m7",
          Precision::float32,
          2.58,
          {475.6, 24.07, 1588, 0, 46.58, 15.82, 0, 10.2, 452.5, 0, 15.55, 16.62, 6.285, 101, 211, 14.49, 21.74, 8.406}},
      Calibration{"dense",
                  "cortex-m7",
                  Precision::float64,
                  1.35,
                  {925.9, 38.35, 1646, 25.56, 58.26, 25.38, 0, 13.42, 351.1, 33.86, 28.86, 19.69, 4.616, 239.5, 192.7,
                   30.69, 31.45, 14.6}},
  };
  return table;
}

}  // namespace attensim
