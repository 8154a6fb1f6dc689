#include <attensim/control/linear_algebra.hpp>
#include <attensim/core/random.hpp>
#include <attensim/servo/rehearsal.hpp>
#include <attensim/servo/steady_state.hpp>
#include <attensim/servo/step_meter.hpp>

namespace attensim {
namespace {

constexpr double beyond_meaning = 1e30;

class Rehearsal {
 public:
  Rehearsal(const Script& script, Understudy& plant, Effort& effort)
      : script_(script),
        manoeuvre_(script.manoeuvre),
        plant_(plant),
        effort_(effort),
        n_(script.x0.size()),
        meter_(manoeuvre_.reference, script.events, script.settle_by, script.origin.tail(script.C.rows())),
        request_{.sample = Vector(script.C.rows()), .held = {}, .reference = Vector(script.C.rows())},
        next_(n_) {}

  Showing run(Law& law, int intervals, GrantOrder grants, const Vector& spread) {
    constexpr int most_executions = 20'000;
    const Index m = plant_.over(0, effort_).cols() - n_;
    RandomStream random(static_cast<std::uint64_t>(-grants), "grants");
    request_.held = load_ = Vector::Zero(m);
    z_.setZero(n_ + m);
    z_.head(n_) = script_.x0;
    outcome_.peaks.setZero(manoeuvre_.bounds.size());
    arrive();

    int executions = 0;
    for (; now_ < manoeuvre_.duration && executions < most_executions && is_finite(); ++executions) {
      const Nanoseconds start = request_.time = now_;
      manoeuvre_.reference.read(now_, request_.reference);
      request_.granted = grants >= 0 ? grants : static_cast<int>(random.between(0, intervals - 1));
      note_error();
      const Decision& decision = law.decide(request_);
      const Nanoseconds hold = decision.interval - script_.delay;
      const double turns = 3 * script_.turn_rate * to_seconds(hold);
      const auto points = static_cast<Nanoseconds>(std::min(script_.points_a_hold * std::max(1.0, turns / 12), 400.0));
      const Nanoseconds piece = std::max<Nanoseconds>((hold + points - 1) / points, script_.delay / points + 1);
      move_to(start + script_.delay, piece);
      apply(decision.input);
      // A new reference takes no longer to wake the sensor than a sample takes to become an input.
      move_to(std::min(start + decision.interval, manoeuvre_.reference.next_after(start) + script_.delay), piece);
    }
    effort_.spend(static_cast<double>((points_ + 6 * executions) * (z_.size() * (n_ + script_.C.rows()) + 120)));
    outcome_.mean_interval = to_seconds(now_) / std::max(executions, 1);
    return concluded(spread);
  }

 private:
  [[nodiscard]] bool is_finite() const { return z_.cwiseAbs().sum() < beyond_meaning; }

  void apply(const Vector& u) {
    request_.held = u.cwiseMin(script_.inputs.most).cwiseMax(script_.inputs.least);
    z_.tail(u.size()) = request_.held + load_;
    note_peaks(n_, request_.held);
  }

  void move_to(Nanoseconds target, Nanoseconds piece) {
    for (target = std::min(target, manoeuvre_.duration); now_ < target; arrive()) {
      const Nanoseconds event = events_passed_ < script_.events.size() ? script_.events[events_passed_] : never;
      const Nanoseconds span = std::min({piece, target - now_, event - now_});
      if (span != last_span_) last_hold_ = &plant_.over(last_span_ = span, effort_);
      next_.noalias() = last_hold_->lazyProduct(z_);
      z_.head(n_) = next_;
      now_ += span;
    }
  }

  void arrive() {
    ++points_;
    if (events_passed_ < script_.events.size() && script_.events[events_passed_] == now_) pass_event();
    request_.sample.noalias() = script_.C.lazyProduct(z_.head(n_));
    meter_.add(now_, request_.sample);
    note_peaks(0, z_.head(n_));
    note_peaks(z_.size(), request_.sample);
    if (script_.gain_rate > 0 && events_passed_ == 0) {
      const double weight = std::exp(std::min(script_.gain_rate * to_seconds(now_), 30.0)) / norm_inf(script_.x0);
      outcome_.gain = std::max(outcome_.gain, weight * z_.head(n_).cwiseAbs().maxCoeff());
    }
  }

  void pass_event() {
    ++events_passed_;
    for (const Kick& kick : manoeuvre_.kicks) {
      if (kick.at == now_) z_.head(n_) += kick.dx;
    }
    for (const Load& load : manoeuvre_.loads) {
      if (load.at == now_) load_ += load.du;
    }
    z_.tail(load_.size()) = request_.held + load_;
  }

  void note_peaks(Index first, const Eigen::Ref<const Vector>& values) {
    if (outcome_.peaks.size() == 0) return;
    auto peaks = outcome_.peaks.segment(first, values.size());
    peaks = peaks.cwiseMax((script_.origin.segment(first, values.size()) + values).cwiseAbs());
  }

  void note_error() {
    double error = manoeuvre_.reference.outputs.empty() ? request_.sample.cwiseAbs().maxCoeff() : 0;
    for (const Index output : manoeuvre_.reference.outputs)
      error = std::max(error, std::abs(request_.sample[output] - request_.reference[output]));
    largest_error_ = std::max(largest_error_, error);
    last_error_ = now_ > manoeuvre_.duration - manoeuvre_.duration / 10 ? std::max(last_error_, error) : error;
  }

  Showing concluded(const Vector& spread) {
    meter_.finish();
    const auto noise = [&](Index output, double size) {
      return spread.size() > 0 && size != 0 ? spread[z_.size() + output] / std::abs(size) : 0;
    };
    for (const StepFigures& step : meter_.steps()) {
      outcome_.widen({.overshoot = std::max(step.reach - 1 + noise(step.output, step.size), 0.0),
                      .rise = to_seconds(step.rise.value_or(step.until - step.at)),
                      .shortfall = step.rise ? 0 : 0.9 - step.reach + 1e-9,
                      .settling = step.settling ? to_seconds(*step.settling) : HUGE_VAL,
                      .late_error = step.late_error + noise(step.output, step.size)});
    }
    for (const SteadyError& error : meter_.steady_errors())
      outcome_.widen({.steady_error = error.share + noise(error.output, error.scale)});
    if (spread.size() > 0 && outcome_.peaks.size() > 0) outcome_.peaks += spread;
    outcome_.leftover = !is_finite() ? beyond_meaning : largest_error_ > 0 ? last_error_ / largest_error_ : 0;
    if (!is_finite()) outcome_.late_error = outcome_.steady_error = outcome_.overshoot = beyond_meaning;
    return std::move(outcome_);
  }

  const Script& script_;
  const Manoeuvre& manoeuvre_;
  Understudy& plant_;
  Effort& effort_;
  Index n_;
  StepMeter meter_;
  Request request_;  ///< its sample is the outputs now
  Vector z_;         ///< the state, and the input with its loads
  Vector next_;
  Vector load_;
  Nanoseconds now_ = 0;
  Nanoseconds last_span_ = 0;
  const Matrix* last_hold_ = nullptr;
  std::size_t events_passed_ = 0;
  Index points_ = 0;
  double largest_error_ = 0;
  double last_error_ = 0;
  Showing outcome_;
};

/// Moves the events to their new times, and drops those that have none.
template <class Event>
void retime(std::vector<Event>& events, const std::map<Nanoseconds, Nanoseconds>& times) {
  std::erase_if(events, [&](const Event& event) { return !times.contains(event.at); });
  for (Event& event : events) event.at = times.at(event.at);
}

}  // namespace

const Matrix& Understudy::over(Nanoseconds span, Effort& effort) {
  const auto [hold, is_new] = holds_.try_emplace(span);
  if (is_new) {
    hold->second = discretise(plant_, to_seconds(span)).joined();
    effort.spend(25 * product_work(hold->second.cols()));
  }
  return hold->second;
}

Script::Script(const LawConfig& law, const DesignGoals& goals, Nanoseconds longest_wait, std::size_t most_events)
    : manoeuvre(goals.manoeuvre),
      x0(goals.x0.size() > 0 ? goals.x0 : Vector::Zero(law.model.states())),
      C(law.tracking->C),
      origin(origin_of(law)),
      inputs(input_range(law)),
      delay(goals.delay) {
  std::map<Nanoseconds, Nanoseconds> times;
  Nanoseconds last = 0;
  Nanoseconds retimed = 0;
  Nanoseconds end = manoeuvre.duration > 0 ? manoeuvre.duration : never;
  for (const Nanoseconds time : event_times(manoeuvre.reference, manoeuvre.loads, manoeuvre.kicks)) {
    if (time >= end) break;
    if (times.size() == most_events) {
      is_whole = false;
      end = time;
      break;
    }
    retimed += std::min(time - std::exchange(last, time), longest_wait);
    events.push_back(times[time] = retimed);
  }
  manoeuvre.duration = retimed + std::min(end - last, longest_wait);
  if (manoeuvre.duration < end) cut_after = longest_wait;
  retime(manoeuvre.reference.set_points, times);
  retime(manoeuvre.loads, times);
  retime(manoeuvre.kicks, times);
  for (const std::complex<double> mode : eigenvalues(law.model.A)) {
    if (-mode.real() < 2 * mode.imag()) turn_rate = std::max(turn_rate, mode.imag());
  }
}

void Showing::widen(const Showing& other) {
  for (const auto figure : {&Showing::overshoot, &Showing::rise, &Showing::shortfall, &Showing::settling,
                            &Showing::late_error, &Showing::steady_error, &Showing::gain, &Showing::leftover})
    this->*figure = std::max(this->*figure, other.*figure);
  if (other.peaks.size() > 0) peaks = peaks.size() > 0 ? Vector(peaks.cwiseMax(other.peaks)) : other.peaks;
}

Showing rehearse(const Script& script, Understudy& plant, Law& law, int intervals, GrantOrder grants,
                 const Vector& spread, Effort& effort) {
  return Rehearsal(script, plant, effort).run(law, intervals, grants, spread);
}

}  // namespace attensim
