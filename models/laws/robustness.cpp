#include <attensim/control/linear_algebra.hpp>
#include <attensim/laws/robustness.hpp>
#include <attensim/robust/digits.hpp>
#include <attensim/robust/effort.hpp>
#include <attensim/robust/specification.hpp>
#include <attensim/robust/trial.hpp>
#include <attensim/servo/corners.hpp>

#include <algorithm>

namespace attensim {
namespace {

/// One law, tried on many plants.
class Trials {
 public:
  Trials(const LawConfig& law, const LawContext& context, Nanoseconds guard_period)
      : config_(law), context_(context), guard_{guard_period} {
    config_.solver = "dense";  // which is the quickest
    law_ = make_law(config_, context);
    // The loop is homogeneous but for saturation, so its states are kept far below that.
    if (law.saturation.size() > 0) size_ = 1e-12 * law.saturation.minCoeff() / std::max(law.beta, 1.0);
  }

  /// Multiplications so far, roughly.
  [[nodiscard]] double work() const { return work_; }

  bool grows_on(const LinearSystem& plant) {
    constexpr int most_advances = 600;
    constexpr double decisive = 1e6;
    if (traits_of(config_).pace == LawTraits::Pace::fixed && guard_.period == 0) return has_unstable_pole(plant);
    Trial trial = start({.plant = plant, .x0 = random_state()});
    std::vector<double> sizes{size_};
    while (trial.advances() < most_advances && sizes.back() > size_ / decisive &&
           sizes.back() < size_ * decisive * decisive) {
      trial.step();
      sizes.push_back(norm_inf(trial.state()));
    }
    note_work(trial);
    if (!(sizes.back() < size_ * decisive * decisive)) return true;
    const auto peak = [&](std::ptrdiff_t quarter) {
      const auto at = [&](std::ptrdiff_t part) { return sizes.begin() + std::ssize(sizes) * part / 4; };
      return *std::max_element(at(quarter), at(quarter + 1));
    };
    return sizes.size() >= 8 && peak(3) > 2 * std::max({peak(0), peak(1)}) && peak(3) > peak(2);
  }

  std::optional<double> noise_gain(int most_advances) {
    const Index n = config_.model.states();
    Trial trial =
        start({.plant = config_.model, .x0 = Vector::Zero(n), .measurement_noise = Vector::Constant(n, size_)});
    while (trial.advances() < most_advances && trial.time() < never / 2 && norm_inf(trial.state()) < 1e12 * size_)
      trial.step();
    const double gain = std::sqrt(trial.energy() / to_seconds(trial.time())) / size_;
    if (!(gain < 1e9)) return std::nullopt;
    return gain > 0 ? round_up(gain, 2) : 0;
  }

  double mean_interval() {
    constexpr int starts = 40;
    constexpr int executions = 12;
    double seconds = 0;
    for (int k = 0; k < starts; ++k) {
      law_ = make_law(config_, context_);
      Trial trial = start({.plant = config_.model, .x0 = random_state()});
      for (int step = 0; step < executions; ++step) trial.step();
      seconds += to_seconds(trial.time());
    }
    return seconds / (starts * executions);
  }

 private:
  Vector random_state() {
    Vector x(config_.model.states());
    for (double& entry : x) entry = random_.normal();
    return size_ / norm_inf(x) * x;
  }

  Trial start(TrialSetup setup) {
    setup.delay = context_.delay;
    setup.grants = traits_of(config_).is_anytime() ? static_cast<int>(config_.intervals.size()) : 1;
    setup.seed = random_.bits();
    guard_.noise = setup.measurement_noise.size() > 0 ? Specification::open : 0;
    return {std::move(setup), *law_, kind_of(config_).make_watch(config_, context_, guard_)};
  }

  /// For a linear loop that is exact, however slowly it grows.
  bool has_unstable_pole(const LinearSystem& plant) {
    const Index n = plant.states();
    const Index m = plant.inputs();
    const Hold acting = discretise(plant, to_seconds(config_.intervals.front() - context_.delay));
    const Matrix input = config_.K * discretise(config_.model, to_seconds(context_.delay)).joined();
    Matrix step(n + m, n + m);
    step << acting.F * discretise(plant, to_seconds(context_.delay)).joined() + acting.G * input, input;
    work_ += 100 * product_work(n + m);
    return !step.allFinite() || spectral_radius(step) > 1 + 1e-9;
  }

  void note_work(const Trial& trial) {
    const Index size = config_.model.states() + config_.model.inputs();
    const Work decision = kind_of(config_).worst_work(config_);
    const auto holds = static_cast<double>(std::min<std::size_t>(config_.intervals.size() + 2, trial.advances()));
    work_ += 30 * holds * product_work(size) +
             static_cast<double>(trial.advances() * (1000 + size * (size + decision.rows_prepared)));
  }

  LawConfig config_;
  LawContext context_;
  GuardSettings guard_;
  std::unique_ptr<Law> law_;
  double size_ = 1;
  RandomStream random_{1, "robustness"};
  double work_ = 0;
};

/// The signs of the errors in [A B]: first a stronger or weaker actuator and a faster or slower plant, then at random.
Matrix corner(const LinearSystem& model, int index, RandomStream& random) {
  constexpr std::array<std::array<double, 2>, 6> whole{{{0, 1}, {0, -1}, {1, -1}, {-1, 1}, {1, 1}, {-1, -1}}};
  Matrix signs(model.states(), model.states() + model.inputs());
  if (index < std::ssize(whole)) {
    signs.leftCols(model.states()).setConstant(whole.at(index)[0]);
    signs.rightCols(model.inputs()).setConstant(whole.at(index)[1]);
  } else {
    for (double& sign : signs.reshaped()) sign = random.uniform() < 0.5 ? -1 : 1;
  }
  return signs;
}

std::optional<double> least_breaking_share(Trials& trials, const LawConfig& law, double proven) {
  const LinearSystem& model = law.model;
  constexpr int most_corners = 32;
  // It must be small beside the design, and that takes far longer for an envelope.
  const double most_work =
      std::min((keeps_envelope(law) ? 2e5 : 1.2e4) * product_work(model.states() + model.inputs()), 1e9);
  RandomStream random(1, "corners");
  const std::ptrdiff_t surely_safe =
      proven > 0 ? std::ranges::upper_bound(tried_shares, proven) - tried_shares.begin() - 1 : -1;
  std::ptrdiff_t least = std::ssize(tried_shares);
  for (int index = 0; index < most_corners && least > surely_safe + 1 && trials.work() < most_work; ++index) {
    const Matrix errors = corner(model, index, random).cwiseProduct(joined(model));
    const auto breaks = [&](std::ptrdiff_t level) {
      const Matrix plant = joined(model) + tried_shares.at(level) * errors;
      try {
        return trials.grows_on({plant.leftCols(model.states()), plant.rightCols(model.inputs())});
      } catch (const NumericalError&) {
        return true;  // it overflows in one hold
      }
    };
    if (!breaks(least - 1)) continue;
    --least;
    for (std::ptrdiff_t safe = surely_safe; least - safe > 1 && trials.work() < std::max(4 * most_work, 1e8);) {
      const std::ptrdiff_t middle = (safe + least) / 2;
      (breaks(middle) ? least : safe) = middle;
    }
  }
  return least < std::ssize(tried_shares) ? std::optional(tried_shares.at(least)) : std::nullopt;
}

}  // namespace

Robustness assess_robustness(const LawConfig& law, const Certificate& certificate, const LawContext& context,
                             Nanoseconds guard_period) {
  constexpr int noisy_advances = 400;
  Robustness found{kind_of(law).proven_margin(law, certificate, context.delay, guard_period > 0)};
  Trials trials(law, context, guard_period);
  found.noise_gain = trials.noise_gain(noisy_advances);
  found.breaks_at = least_breaking_share(trials, law, found.proven);
  return found;
}

double mean_interval_seconds(const LawConfig& law, const LawContext& context) {
  return Trials(law, context, 0).mean_interval();
}

}  // namespace attensim
