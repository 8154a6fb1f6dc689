#pragma once

#include <attensim/control/discretise.hpp>
#include <attensim/control/law.hpp>
#include <attensim/robust/effort.hpp>
#include <attensim/servo/steady_state.hpp>
#include <attensim/synthesis/design.hpp>

#include <map>

// A loop put through its manoeuvre, with no platform but a fixed delay. It is quick, and what it shows is tried and not
// proven.
namespace attensim {

/// A plant, which remembers its motion over each span that it was asked for.
class Understudy {
 public:
  explicit Understudy(LinearSystem plant) : plant_(std::move(plant)) {}

  /// [F G]
  const Matrix& over(Nanoseconds span, Effort& effort);

 private:
  LinearSystem plant_;
  std::map<Nanoseconds, Matrix> holds_;
};

/// The first events of a manoeuvre, with the long waits between them cut short.
struct Script {
  Script(const LawConfig& law, const DesignGoals& goals, Nanoseconds longest_wait, std::size_t most_events);

  Manoeuvre manoeuvre;
  std::vector<Nanoseconds> events;
  bool is_whole = true;           ///< no event is left out
  Nanoseconds cut_after = never;  ///< the wait, if one was cut short
  Vector x0;
  Matrix C;
  Vector origin;  ///< see Tracking
  InputRange inputs;
  Nanoseconds delay;
  double gain_rate = 0;  ///< the rate at which Showing::gain is taken
  double turn_rate = 0;  ///< of the plant's fastest lasting swing, in rad/s
  Nanoseconds settle_by = never;
  int points_a_hold = 12;
};

/// The worst of each figure. Shares are of a step's size.
struct Showing {
  double overshoot = 0;
  double rise = 0;       ///< in seconds; for a step that never rises, its length
  double shortfall = 0;  ///< by which such a step stays under 90%
  double settling = 0;   ///< in seconds; infinite for never
  double late_error = 0;
  double steady_error = 0;
  double gain = 0;      ///< the largest |x(t)| exp(rate t) / |x(0)| before the first event
  double leftover = 0;  ///< the error over the last tenth of the run, as a share of the largest
  Vector peaks{};       ///< as in Manoeuvre::bounds, if there are any
  double mean_interval = 0;

  void widen(const Showing& other);
};

/// Which interval a law is granted each time: always this one or, if it is negative, one at random from that seed.
using GrantOrder = int;

/// `spread` is what noise may add to each state, input and output, or empty. The law must be new.
Showing rehearse(const Script& script, Understudy& plant, Law& law, int intervals, GrantOrder grants,
                 const Vector& spread, Effort& effort);

}  // namespace attensim
