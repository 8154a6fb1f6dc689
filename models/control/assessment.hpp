#pragma once

#include <attensim/core/time.hpp>

#include <complex>
#include <optional>
#include <string>
#include <vector>

namespace attensim {

/// When a loop reads and writes, after the instant at which it is due.
struct LoopTiming {
  Nanoseconds latest_read = 0;
  Nanoseconds least_delay = 0;  ///< from a read to its write
  Nanoseconds latest_write = 0;
  bool is_bounded = true;  ///< if not, all that is known is `least_delay`
};

/// What design finds out about a law whose promise a Certificate does not cover.
struct Assessment {
  struct Figure {
    std::string name;
    std::optional<double> value;  ///< empty for never, or for no limit
  };

  bool holds = false;
  std::string statement{};             ///< as what follows "Loop NAME" in a sentence
  std::vector<std::string> remarks{};  ///< what is proven, what was tried, and what would help
  std::vector<Figure> figures{};
  std::vector<std::complex<double>> poles{};  ///< of the sampled loop on the model, the largest first
  std::optional<bool> tolerates_jitter{};     ///< empty where that was not tried
  double proven_part = 0;                     ///< of the uncertainty, for which it is proven to come to rest
  std::optional<double> breaks_at{};          ///< see Robustness
};

}  // namespace attensim
