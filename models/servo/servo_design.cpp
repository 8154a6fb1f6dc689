#include <attensim/control/linear_algebra.hpp>
#include <attensim/robust/digits.hpp>
#include <attensim/servo/servo_design.hpp>
#include <attensim/servo/steady_state.hpp>
#include <attensim/servo/tuner.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

using Pace = LawTraits::Pace;

// Shares of the effort, in units.
constexpr double attempt_units = 0.6;
constexpr double first_interval_units = 4;
constexpr double all_servo_units = 12;

constexpr std::size_t search_corners = 16;
constexpr Nanoseconds most_relaxation = 4;

class ServoDesign {
 public:
  ServoDesign(LawConfig law, Pace pace, const DesignGoals& goals)
      : law_(std::move(law)),
        pace_(pace),
        goals_(goals),
        aims_(law_, goals),
        unit_(effort_unit(law_.model)),
        effort_(all_servo_units * unit_, goals.on_progress),
        given_(law_.intervals) {
    law_.tracking->offsets = choose_offsets(law_);
    law_.tracking->observer.clear();
    law_.tracking->gains.clear();
    if (law_.K.size() > 0) law_.tracking->gains.assign(is_anytime() ? ladder(second).size() : 1, law_.K);
  }

  LawConfig run() {
    const bool is_hopeless = find_obstacle(law_, goals_.manoeuvre).has_value();
    std::optional<Tuner> tuner = is_hopeless ? std::nullopt : anchor();
    if (!tuner) return finished(nearest_ ? nearest_->law() : idle());
    if (given_.empty()) find_longest(*tuner);
    if (!confirm(*tuner, {}, given_.empty()) || pace_ != Pace::chosen || given_.size() == 1)
      return finished(tuner->law());
    return finished(relaxed(*tuner));
  }

 private:
  [[nodiscard]] bool is_anytime() const { return pace_ == Pace::granted; }

  /// The intervals that go with this one, which is the longest for AAC and the first for MAC.
  [[nodiscard]] std::vector<Nanoseconds> ladder(Nanoseconds interval) const {
    if (!is_anytime()) return {given_.empty() ? interval : given_.front()};
    if (!given_.empty()) return given_;
    std::vector<Nanoseconds> intervals;
    for (const double share : {0.25, 0.5, 0.75}) {
      const Nanoseconds part = round_interval(share * to_seconds(interval));
      if (part >= goals_.delay && part < interval && (intervals.empty() || part > intervals.back()))
        intervals.push_back(part);
    }
    intervals.push_back(interval);
    return intervals;
  }

  [[nodiscard]] Nanoseconds longest_useful() const { return round_interval(2 * aims_.horizon); }

  [[nodiscard]] Nanoseconds fitting(double seconds) const { return std::max(round_interval(seconds), goals_.delay); }

  /// `kept` are the intervals before the one that is being tuned.
  bool attempt(Tuner& tuner, std::vector<Nanoseconds> kept, Nanoseconds interval, std::size_t corners) {
    if (kept.empty()) return tuner.attempt(ladder(interval), corners, attempt_units * unit_, effort_);
    kept.push_back(interval);
    return tuner.attempt(kept, corners, 0.7 * attempt_units * unit_, effort_);
  }

  /// Gains for some short period, with the uncertainty and the open aims settled.
  std::optional<Tuner> anchor() {
    const bool is_open = !law_.uncertainty;
    for (const double share : {0.05, 0.02, 0.005, 0.0}) {
      if (is_open) law_.uncertainty = each_entry_within(share);
      std::optional<Tuner> found = anchor_at(is_open ? 2 : 5);
      if (found || !is_open) return found;
    }
    return std::nullopt;
  }

  std::optional<Tuner> anchor_at(int tries) {
    nearest_.reset();
    const double likely = to_seconds(likely_servo_interval(law_, goals_));
    const std::array<double, 5> multiples{1, 0.3, 1, 0.1, 3};
    for (int k = 0; k < tries && (k == 0 || effort_.share_spent() < 0.6); ++k) {
      const Nanoseconds interval = fitting(multiples.at(k) * likely);
      Tuner tuner(law_, goals_, aims_, is_anytime(), nullptr, k + 1);
      if (attempt(tuner, {}, interval, search_corners)) {
        limit_transient(tuner, interval);
        return tuner;
      }
      if (tuner.law().tracking && (!nearest_ || tuner.score() < nearest_->score())) nearest_ = tuner;
    }
    return std::nullopt;
  }

  /// A rate alone says nothing of the way there, and the least attention would buy it with any swing. So that swing is
  /// held to twice the least that a short period seems to allow.
  void limit_transient(Tuner& tuner, Nanoseconds interval) {
    constexpr double usual_overshoot = 0.2;
    const bool has_step = !law_.tracking->referenced.empty();
    if (has_step ? aims_.limits.any() : !aims_.can_have_gain || aims_.gain > 0) return;
    Tuner strict = tuner;
    has_step ? void(strict.aims.limits.overshoot = usual_overshoot) : void(strict.aims.gain = 1);
    if (!attempt(strict, {}, interval, search_corners)) {
      const double strain = std::exp(std::min(strict.score(), 100.0));
      has_step ? void(strict.aims.limits.overshoot = 2 * strain * usual_overshoot)
               : void(strict.aims.gain = 2 * strain);
      if (!attempt(strict, {}, interval, search_corners)) return;
    }
    aims_ = strict.aims;
    tuner = std::move(strict);
  }

  /// Follows the valley to longer intervals, in steps that shrink where it ends.
  void lengthen(Tuner& tuner, const std::vector<Nanoseconds>& kept, Nanoseconds most, double factor, double units) {
    const double until = effort_.share_spent() + units / all_servo_units;
    while (factor > 1.02 && effort_.share_spent() < until) {
      const Nanoseconds reached = tuner.law().intervals.back();
      const Nanoseconds next = std::min(round_interval(factor * to_seconds(reached)), most);
      if (next <= reached) return;
      Tuner trial = tuner;
      if (attempt(trial, kept, next, search_corners)) {
        tuner = std::move(trial);
      } else {
        factor = std::sqrt(factor);
      }
    }
  }

  /// Another valley may go further than the first.
  void find_longest(Tuner& tuner) {
    lengthen(tuner, {}, longest_useful(), 1.5, first_interval_units);
    for (std::uint64_t seed = 10; seed < 12 && effort_.share_spent() < 0.55; ++seed) {
      const Nanoseconds further = round_interval(1.06 * to_seconds(tuner.law().intervals.back()));
      Tuner fresh(law_, goals_, aims_, is_anytime(), nullptr, seed);
      if (further > longest_useful()) return;
      if (!attempt(fresh, {}, further, search_corners) && !attempt(fresh, {}, further, search_corners)) continue;
      lengthen(fresh, {}, longest_useful(), 1.1, first_interval_units / 2);
      tuner = std::move(fresh);
    }
  }

  /// Retunes for all the corners of the last word and, failing that, backs off.
  bool confirm(Tuner& tuner, const std::vector<Nanoseconds>& kept, bool may_shorten) {
    Nanoseconds interval = tuner.law().intervals.back();
    for (double factor = 0.97; factor > 0.1; factor *= factor) {
      Tuner trial = tuner;
      const bool is_met = attempt(trial, kept, interval, final_corners(law_));
      if (trial.law().tracking) tuner = std::move(trial);
      if (is_met) return true;
      if (may_shorten) interval = fitting(factor * to_seconds(interval));
      if (!kept.empty() && interval <= kept.back()) return false;
    }
    return false;
  }

  /// MAC's long interval, for when the loop has settled.
  LawConfig relaxed(const Tuner& attentive) {
    LawConfig law = attentive.law();
    const std::vector<Nanoseconds> kept = law.intervals;
    law.tracking->observer.resize(1);
    Tuner tuner(law, goals_, aims_, false, &attentive.point());
    if (!given_.empty()) {
      for (auto interval = given_.rbegin(); *interval > kept.front() && !effort_.is_spent(); ++interval) {
        Tuner trial = tuner;
        if (attempt(trial, kept, *interval, search_corners) && confirm(trial, kept, false)) return trial.law();
      }
      return attentive.law();
    }
    const auto multiple = [&](double factor) { return round_interval(factor * to_seconds(kept.front())); };
    for (const double factor : {2.0, 1.4, 1.15}) {
      Tuner trial = tuner;
      if (multiple(factor) <= kept.front() || !attempt(trial, kept, multiple(factor), search_corners)) continue;
      lengthen(trial, kept, multiple(most_relaxation), 1.5, 1.5);
      if (confirm(trial, kept, true)) return trial.law();
    }
    return attentive.law();
  }

  /// A law that can run, where nothing could be tuned.
  [[nodiscard]] LawConfig idle() const {
    LawConfig law = law_;
    law.intervals = ladder(likely_servo_interval(law, goals_));
    GainFamily family(law, aims_.horizon, false, false);
    const Vector point = Vector::Zero(family.size());
    Effort effort(1);
    Tracking& tracking = *law.tracking;
    tracking.gains.clear();
    for (const Nanoseconds interval : law.intervals) {
      const Matrix none = Matrix::Zero(law.model.states() + tracking.offsets.cols(), tracking.C.rows());
      tracking.gains.push_back(
          family.feedback(point, interval, effort).value_or(Matrix::Zero(law.model.inputs(), law.model.states())));
      tracking.observer.push_back({interval, family.observer(point, interval, effort).value_or(none)});
    }
    return law;
  }

  [[nodiscard]] static LawConfig finished(LawConfig law) {
    if (!law.uncertainty) law.uncertainty = each_entry_within(0);
    return law;
  }

  LawConfig law_;
  Pace pace_;
  const DesignGoals& goals_;
  Aims aims_;
  double unit_;
  Effort effort_;
  std::vector<Nanoseconds> given_;
  std::optional<Tuner> nearest_;  ///< of the anchors that failed
};

void check_size(const LawConfig& law) {
  if (law.model.states() <= most_observed_states) return;
  throw std::invalid_argument(
      fmt::format("an observer is designed for up to {} states, and the model has {}; reduce it", most_observed_states,
                  law.model.states()));
}

}  // namespace

Nanoseconds likely_servo_interval(const LawConfig& law, const DesignGoals& goals) {
  const double growth = std::max(spectral_abscissa(law.model.A), 0.0);
  return std::max(round_interval(1 / (16 / horizon_of(law, goals) + 2 * growth)), goals.delay);
}

std::size_t final_corners(const LawConfig& law) {
  const double affordable = 1e7 / product_work(2 * (law.model.states() + law.model.inputs()));
  return static_cast<std::size_t>(std::clamp(affordable, 16.0, 512.0));
}

bool has_observer(const LawConfig& law, bool needs_gains) {
  const Tracking& tracking = *law.tracking;
  const auto fits = [&](const ObserverGain& gain) {
    return gain.gap > 0 && gain.L.rows() == law.model.states() + tracking.offsets.cols() &&
           gain.L.cols() == tracking.C.rows();
  };
  const auto is_observed = [&](Nanoseconds interval) {
    return std::ranges::count(tracking.observer, interval, &ObserverGain::gap) == 1;
  };
  const auto fits_model = [&](const Matrix& K) {
    return K.rows() == law.model.inputs() && K.cols() == law.model.states();
  };
  return !law.intervals.empty() && !tracking.observer.empty() && std::ranges::all_of(tracking.observer, fits) &&
         (!needs_gains ||
          (tracking.gains.size() == law.intervals.size() && std::ranges::all_of(tracking.gains, fits_model) &&
           std::ranges::all_of(law.intervals, is_observed)));
}

LawConfig design_servo(LawConfig law, Pace pace, const DesignGoals& goals) {
  check_size(law);
  if (!law.intervals.empty() && goals.delay > law.intervals.front())
    throw std::invalid_argument("the delay exceeds the shortest interval");
  if (!(horizon_of(law, goals) > 0)) throw std::invalid_argument("give alpha, or limits and a duration");
  if (!has_observer(law, true)) law = ServoDesign(std::move(law), pace, goals).run();
  law.method = Method::sampled;
  law.P = Matrix::Identity(law.model.states(), law.model.states());  // so the traces show |x|inf as V
  return law;
}

LawConfig add_observer(LawConfig law, const DesignGoals& goals) {
  check_size(law);
  if (has_observer(law, false)) return law;
  law.tracking->offsets = choose_offsets(law);
  law.tracking->observer.clear();
  const bool is_noisy = goals.noise.measurement_noise.size() > 0;
  // Its errors decay at twice the loop's rate or more, unless the outputs hide a slower mode.
  GainFamily family(law, 1 / std::min(law.alpha, std::max(fixed_mode_rate(law) / 4, 1e-3 * law.alpha)), is_noisy,
                    false);
  Effort effort(1);
  fill_observer(law, family, Vector::Zero(family.size()), effort);
  if (law.tracking->observer.empty()) {
    law.tracking->observer = {{law.intervals.front(), Matrix::Zero(law.model.states() + law.tracking->offsets.cols(),
                                                                   law.tracking->C.rows())}};
  }
  return law;
}

}  // namespace attensim
