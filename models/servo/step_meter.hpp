#pragma once

#include <attensim/control/signals.hpp>

#include <optional>

namespace attensim {

/// Within this share of its size, a step has settled.
inline constexpr double settling_band = 0.02;

/// One output's answer to a change of its reference, until the next set-point, load or kick. Shares are of its size.
struct StepFigures {
  Nanoseconds at = 0;
  Index output = 0;
  double target = 0;
  double size = 0;   ///< from where the output was
  double reach = 0;  ///< the furthest share that it came to
  Nanoseconds reached_at = 0;
  Nanoseconds rise_start = never;
  std::optional<Nanoseconds> rise{};      ///< from 10% to 90%
  std::optional<Nanoseconds> settling{};  ///< from `at`
  double steady_error = 1;                ///< at `until`
  double late_error = 0;                  ///< the largest from the meter's `settle_by` on, or else at `until`
  Nanoseconds until = 0;

  [[nodiscard]] double overshoot() const { return std::max(reach - 1, 0.0); }
};

/// How far an output was from its reference just before an event, or at the end.
struct SteadyError {
  double share = 0;  ///< of `scale`
  /// The output's last step, or its first if that is yet to come. Of one that never steps: the largest of another
  /// output; or else its set-point; or else, if that is zero, the furthest that one is off in the run.
  double scale = 0;
  Nanoseconds time = 0;
  Index output = 0;
};

/// The instants of the set-points, loads and kicks, rising and each once.
std::vector<Nanoseconds> event_times(const Reference& reference, const std::vector<Load>& loads,
                                     const std::vector<Kick>& kicks);

/// Takes step figures from the points of a trajectory, between which it interpolates.
class StepMeter {
 public:
  /// The first two must outlive it. `origin` is where the outputs count from, or empty for zero.
  StepMeter(const Reference& reference, const std::vector<Nanoseconds>& events, Nanoseconds settle_by = never,
            Vector origin = {});

  /// In order of time.
  void add(Nanoseconds time, const Vector& y);
  /// Call it once, after the last point.
  void finish();

  [[nodiscard]] const std::vector<StepFigures>& steps() const { return steps_; }
  /// The worst of each output, in the reference's order.
  [[nodiscard]] const std::vector<SteadyError>& steady_errors() const { return steady_errors_; }

 private:
  struct Track {
    double target = 0;
    double last_y = 0;
    double scale = 0;
    std::optional<std::size_t> step{};  ///< the one that is open
    SteadyError unscaled{};             ///< the worst before its first step, with a scale of 1
  };

  void close_window();
  void note_error(std::size_t track, const SteadyError& error);
  void scale_early_error(std::size_t track, double scale);
  void open_steps(Nanoseconds at, const Vector& y);
  void follow(Track& track, Nanoseconds time, double y);

  const Reference& reference_;
  const std::vector<Nanoseconds>& events_;
  Nanoseconds settle_by_;
  Vector origin_;
  std::size_t events_passed_ = 0;
  bool has_reference_ = false;  ///< a set-point has come
  Nanoseconds last_time_ = -1;
  double furthest_ = 0;
  std::vector<Track> tracks_;
  std::vector<StepFigures> steps_;
  std::vector<SteadyError> steady_errors_;
};

}  // namespace attensim
