#include "steppers.hpp"

#include <attensim/control/runge_kutta.hpp>

#include <fmt/format.h>

namespace attensim::fmi {
namespace {

/// Model exchange, by our own steps, which end at each event.
class Exchange final : public Stepper {
 public:
  Exchange(Selection& fmu, const Vector& x, const Vector& u)
      : fmu_(fmu),
        instance_(fmu.instantiate({}, u)),
        x_(fmu.description.states.size()),
        u_(u),
        sides_(fmu.description.indicators),
        indicators_(sides_.size()) {
    settle();
    if (x.size() > 0 && x != x_) jump(x, u);
  }

  Vector states() override { return x_; }
  Vector outputs() override { return instance_->read(fmu_.outputs); }

  void advance(double until, const Vector& x, const Vector& u) override {
    constexpr int most_events = 10'000;
    if (u != u_ || (x.size() > 0 && x != x_)) jump(x.size() > 0 ? x : x_, u);
    for (int events = 0; time_ < until; ++events) {
      if (events == most_events)
        throw std::runtime_error(fmt::format("it has more than 10,000 events in one step, at {} s", time_));
      step_towards(next_event_ && *next_event_ > time_ ? std::min(until, *next_event_) : until);
    }
  }

  Vector probe(const Vector& x, const Vector& u) override {
    jump(x, u);
    // An event may have moved the states, and it is those asked for whose rates count.
    move_to(time_, x_ = x);
    instance_->complete_step();
    Vector rates(x.size());
    instance_->get_rates(rates);
    return rates;
  }

  [[nodiscard]] std::optional<Index> poorly_followed() const override { return method_.poorly_followed(); }

 private:
  void move_to(double seconds, const Vector& x) {
    instance_->set_time(seconds);
    if (x.size() > 0) instance_->set_states(x);
  }

  bool has_crossed() {
    if (sides_.size() == 0) return false;
    instance_->get_indicators(indicators_);
    return ((indicators_.array() > 0) != (sides_.array() > 0)).any();
  }

  /// It must be in event mode.
  void settle() {
    next_event_ = instance_->settle_events().next;
    if (x_.size() > 0) instance_->get_states(x_);
    if (sides_.size() > 0) instance_->get_indicators(sides_);
  }

  /// A step of an input is an event, and so is a kick.
  void jump(const Vector& x, const Vector& u) {
    if (x != x_) {
      move_to(time_, x_ = x);
      instance_->complete_step();
    }
    instance_->enter_events();
    instance_->write(fmu_.inputs, u_ = u);
    settle();
  }

  void step_towards(double until) {
    const auto rates = [&](double seconds, const Vector& x, Vector& dx) {
      move_to(seconds, x);
      if (dx.size() > 0) instance_->get_rates(dx);
    };
    const Vector before = x_;
    const auto crosses_by = [&](double end) {
      method_.step(rates, time_, end - time_, x_ = before);
      move_to(end, x_);
      return has_crossed();
    };

    const bool crosses = crosses_by(until);
    if (crosses) {
      // The step ends just after the first crossing.
      for (double early = time_; until - early > 1e-13 * (1 + until);) {
        const double middle = (early + until) / 2;
        (crosses_by(middle) ? until : early) = middle;
      }
      crosses_by(until);
    } else if (!(next_event_ && until >= *next_event_)) {
      method_.review(rates, time_, until - time_, before, x_);
      move_to(until, x_);
    }
    time_ = until;
    // Some FMUs bring their outputs up to date only here.
    if (!instance_->complete_step() && !crosses && !(next_event_ && time_ >= *next_event_)) return;
    instance_->enter_events();
    settle();
  }

  Selection& fmu_;
  std::unique_ptr<Instance> instance_;
  RungeKutta method_;
  double time_ = 0;
  std::optional<double> next_event_;
  Vector x_;
  Vector u_;
  Vector sides_;  ///< the indicators after the last event
  Vector indicators_;
};

/// Co-simulation, by the FMU's own solver. Its states can be set only as start values, so a probe takes a new instance.
class Simulation final : public Stepper {
 public:
  Simulation(Selection& fmu, const Vector& x, const Vector& u, double step) : fmu_(fmu), step_(step) { restart(x, u); }

  Vector states() override { return instance_->read(fmu_.description.states); }
  Vector outputs() override { return instance_->read(fmu_.outputs); }

  /// An FMU that takes only whole steps keeps the input that each began with.
  void advance(double until, const Vector& /*x*/, const Vector& u) override {
    if (!is_within_step_) instance_->write(fmu_.inputs, u);
    is_within_step_ = !fmu_.description.takes_partial_steps && until - time_ < step_ - 1e-10;
    if (is_within_step_ || until <= time_) return;
    instance_->step(time_, fmu_.description.takes_partial_steps ? until - time_ : step_);
    time_ = until;
  }

  Vector probe(const Vector& x, const Vector& u) override {
    restart(x, u);
    return instance_->read(fmu_.description.rates);
  }

 private:
  void restart(const Vector& x, const Vector& u) {
    const auto is_settable = [](const Element& state) { return state.variable->is_settable; };
    const BadInput refusal("x0", "under co-simulation this FMU does not take its states as start values; leave x0 out");
    if (x.size() > 0 && !std::ranges::all_of(fmu_.description.states, is_settable)) throw BadInput(refusal);
    instance_.reset();  // some allow only one at a time
    instance_ = fmu_.instantiate(x, u);
    if (x.size() > 0 && !states().isApprox(x, 1e-6)) throw BadInput(refusal);
  }

  Selection& fmu_;
  double step_;
  std::unique_ptr<Instance> instance_;
  double time_ = 0;
  bool is_within_step_ = false;
};

}  // namespace

std::unique_ptr<Stepper> start_stepper(Selection& fmu, const Vector& x, const Vector& u, double step) {
  if (fmu.exchanges) return std::make_unique<Exchange>(fmu, x, u);
  return std::make_unique<Simulation>(fmu, x, u, step);
}

}  // namespace attensim::fmi
