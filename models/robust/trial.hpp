#pragma once

#include <attensim/control/discretise.hpp>
#include <attensim/control/watch.hpp>
#include <attensim/core/random.hpp>

#include <map>

namespace attensim {

struct TrialSetup {
  LinearSystem plant;
  Vector x0;
  Nanoseconds delay = 0;
  int grants = 1;  ///< the law is granted one of so many intervals at random
  Vector measurement_noise{};
  Vector process_noise{};
  Vector saturation{};
  std::uint64_t seed = 1;
};

/// A loop from sample to sample, with no platform but a fixed delay. It is quick, and what it shows is tried and not
/// proven.
class Trial {
 public:
  /// `watch` may be null.
  Trial(TrialSetup setup, Law& law, std::unique_ptr<Watch> watch = nullptr);

  /// To the next sample.
  void step();

  [[nodiscard]] const Vector& state() const { return x_; }
  [[nodiscard]] Nanoseconds time() const { return request_.time; }
  /// The integral of x'x. It is kept only under noise.
  [[nodiscard]] double energy() const { return energy_; }
  /// How often the plant was advanced.
  [[nodiscard]] int advances() const { return advances_; }

 private:
  struct Span {
    Hold hold;
    Matrix energy{};  ///< as a quadratic form of (x, u)
    Matrix noise{};   ///< a square root of the covariance that process noise adds
    double noise_energy = 0;
  };

  const Span& span_of(Nanoseconds length);
  void advance_to(Nanoseconds time);
  Vector measured();

  TrialSetup setup_;
  Law& law_;
  std::unique_ptr<Watch> watch_;
  RandomStream random_;
  std::map<Nanoseconds, Span> spans_;
  Request request_;
  Vector x_;
  Vector u_;
  Nanoseconds now_ = 0;
  double energy_ = 0;
  int advances_ = 0;
};

}  // namespace attensim
