#include <attensim/controller/loop_setup.hpp>
#include <attensim/system/loop_monitor.hpp>

#include <cmath>

namespace attensim {
namespace {

/// Even in double the plant's own steps leave far more than one rounding.
double relative_rounding(const LoopSpec& spec) {
  const LoopConfig& loop = spec.config;
  const bool float_wire = !spec.bus.empty() && loop.placement.encoding == Encoding::float32;
  const bool float_code = loop.latency.kind == Latency::Kind::emulated && loop.latency.precision == Precision::float32;
  const auto terms = static_cast<double>(loop.law.model.states() + loop.law.model.inputs());
  return float_code ? (2 * terms + 8) * 0x1p-24 : float_wire ? 0x1p-23 : 0x1p-40;
}

std::optional<Nanoseconds> lead_under_drift(const LoopConfig& loop) {
  const LawContext context = law_context(loop, nullptr);
  return context.clocks.any() && context.delay > 0 ? std::optional(context.delay) : std::nullopt;
}

/// The factor by which V may rise and fall again under the law's promise.
double swing_of(const LawConfig& law) { return law.plan && law.plan->is_proven ? law.plan->gain : 1; }

}  // namespace

LoopMonitor::LoopMonitor(const sc_core::sc_module_name& name, const LoopSpec& spec, ControlLoop& loop,
                         Nanoseconds duration)
    : sc_module(name),
      started("started"),
      ended("ended"),
      loop_(loop),
      law_(loop.config().law),
      traits_(traits_of(law_)),
      performance_(spec.config.plant.system, spec.goals),
      peak_(spec.config.plant),
      disturbances_(spec),
      rate_(guaranteed_rate(law_), swing_of(law_)),
      growth_(disturbances_.start(), guaranteed_rate(law_), swing_of(law_), duration),
      origin_(spec.config.plant.rest) {
  if (RestJudge::applies_to(spec)) rest_.emplace(spec, duration);
  if (traits_.promise == LawTraits::Promise::decay_of_v)
    decay_.emplace("decay", law_, loop.plant(), disturbances_, relative_rounding(spec), lead_under_drift(spec.config));
  if (law_.tracking) runaway_.emplace(spec, duration);
  if (law_.tracking || spec.goals.manoeuvre.bounds.size() > 0) steps_.emplace(spec);
  if (law_.plan) {
    envelope_.emplace(spec);
    tracker_.emplace(*law_.plan);
  }
  execution_.u = spec.config.plant.first_input();
  subscriptions_.add(loop.plant().points, [this](const PlantPoint& point) { on_point(point); });
  LoopNodes& nodes = loop.nodes();
  subscriptions_.add(nodes.sensor->samples, [this](const SampleEvent& sample) {
    samples_[sample.tag] = sample;
    if (sample.cause == SampleCause::watchdog) ++totals_.retries;
    if (sample.cause == SampleCause::guard) ++totals_.guard_wakes;
    totals_.waiting_since = std::min(totals_.waiting_since, sample.time);
  });
  subscriptions_.add(nodes.controller->jobs, [this](const ControlJob& job) {
    std::unique_ptr<ControlJob>& kept = jobs_[job.tag];
    if (!kept) kept = spare_job_ ? std::move(spare_job_) : std::make_unique<ControlJob>();
    *kept = job;
    totals_.worst_compute = std::max(totals_.worst_compute, job.execution);
    if (job.decision.interval < law_.intervals.front()) totals_.hasty.add(job.finish);
  });
  subscriptions_.add(nodes.actuator->actuations, [this](const Actuation& actuation) { on_actuation(actuation); });
  subscriptions_.add(nodes.actuator->refusals, [this](Nanoseconds time) { totals_.discarded.add(time); });
}

void LoopMonitor::on_point(const PlantPoint& point) {
  if (runaway_) runaway_->add(point);
  if (steps_) steps_->add(point);
  if (origin_.x.size() == 0) return judge_offset(point);
  offset_x_ = point.x - origin_.x;
  offset_u_ = point.u - origin_.u;
  judge_offset({point.time, offset_x_, offset_u_, point.on_step});
}

/// These go by the distance from the operating point.
void LoopMonitor::judge_offset(const PlantPoint& offset) {
  performance_.add(offset);
  peak_.add(offset);
  if (envelope_) envelope_->add(offset, totals_.executions);
  if (rest_) rest_->add(offset.time, offset.x);
}

double LoopMonitor::value_of(const Vector& x) {
  faces_.noalias() = disturbances_.P().lazyProduct(origin_.x.size() > 0 ? offset_x_ = x - origin_.x : x);
  return faces_.cwiseAbs().maxCoeff();
}

void LoopMonitor::on_actuation(const Actuation& actuation) {
  if (loop_.plant().diverged_at() != never) return;
  end_execution();
  execution_.index = totals_.executions++;
  execution_.sample = samples_[actuation.tag];
  if (jobs_[actuation.tag]) {  // not if the last command has come twice
    spare_job_ = std::move(jobs_[actuation.tag]);
    execution_.job = *spare_job_;
  }
  execution_.arrival = actuation.arrival;
  execution_.actuation = actuation.time;
  execution_.interval = execution_.job.decision.interval;
  const Placement& placement = loop_.config().placement;
  execution_.late = placement.compensation == Compensation::predict &&
                    actuation.arrival > execution_.sample.time + placement.delay_budget;
  execution_.disturbed = disturbances_.touch(execution_.sample.time, actuation.time + execution_.interval);
  execution_.status = status();
  execution_.x = loop_.plant().state();
  execution_.replaced.swap(execution_.u);
  execution_.u = actuation.u;
  execution_.bound = execution_.value = value_of(execution_.x);
  if (tracker_) {
    tracker_->renew(execution_.job.sample,
                    origin_.u.size() > 0 ? offset_u_ = execution_.replaced - origin_.u : execution_.replaced,
                    execution_.sample.time, execution_.job.decision.rate);
    execution_.bound = tracker_->at(actuation.time);
  }
  count(actuation);
  started.write(execution_);

  if (execution_.is_at_rest()) return;
  if (origin_.x.size() == 0) return judge(execution_);
  Execution offset = execution_;
  offset.x -= origin_.x;
  offset.u -= origin_.u;
  offset.replaced -= origin_.u;
  if (norm_inf(offset.x) > loop_.config().plant.rest_resolution()) judge(offset);
}

void LoopMonitor::judge(const Execution& offset) {
  if (decay_) decay_->add(offset);
  // The state of a loop with a reference or loads does not fall to zero, so it has no rate.
  if (law_.tracking &&
      (!law_.tracking->referenced.empty() || law_.tracking->has_loads || law_.model.states() != offset.x.size()))
    return;
  const bool follows_input = std::exchange(has_moved_, true);
  const Passage& passage = disturbances_.pass_to(offset);
  growth_.add(passage);
  if (follows_input) rate_.add(passage);
}

std::string_view LoopMonitor::status() const {
  const DecisionStatus status = execution_.job.decision.status;
  if (status == DecisionStatus::at_rest) return "at_rest";
  if (execution_.late) return "late";
  if (status == DecisionStatus::infeasible || status == DecisionStatus::not_finite) return "infeasible";
  if (status == DecisionStatus::limited) return "limited";
  if (execution_.sample.cause == SampleCause::watchdog) return "retry";
  if (execution_.sample.cause != SampleCause::planned) return "woken";
  return "ok";
}

void LoopMonitor::count(const Actuation& actuation) {
  const DecisionStatus status = execution_.job.decision.status;
  const Nanoseconds delay = actuation.arrival - execution_.sample.time;
  first_actuation_ = std::min(first_actuation_, actuation.time);
  totals_.worst_delay = std::max(totals_.worst_delay, delay);
  totals_.waiting_since = never;
  if (execution_.disturbed) ++totals_.disturbed;
  if (execution_.late) totals_.late.add(actuation.time, static_cast<double>(delay));
  if (status == DecisionStatus::infeasible || status == DecisionStatus::not_finite)
    totals_.infeasible.add(actuation.time);
  if (status == DecisionStatus::limited) ++totals_.limited;
  if (status == DecisionStatus::at_rest) ++totals_.at_rest;
}

void LoopMonitor::end_execution() {
  if (totals_.executions == 0) return;
  if (decay_) decay_->check();
  if (decay_ && decay_->was_lost_in_rounding(execution_)) {
    execution_.status = "at_rest";
    ++totals_.at_rest;
  }
  if (traits_.pace == LawTraits::Pace::watched)
    execution_.interval = std::max(execution_.interval, now() - execution_.actuation);
  ended.write(execution_);
}

/// The end of the run cuts the last hold short. It counts as long as it was meant to be or, if it is overdue, as no
/// shorter than the others.
Nanoseconds LoopMonitor::mean_interval() const {
  if (totals_.executions == 0) return 0;
  const auto others = static_cast<double>(execution_.actuation - first_actuation_);
  const auto count = static_cast<double>(totals_.executions);
  const Nanoseconds held = now() - execution_.actuation;
  const double last = held <= execution_.interval
                          ? static_cast<double>(execution_.interval)
                          : std::max(static_cast<double>(held), others / std::max(count - 1, 1.0));
  return std::llround((others + last) / count);
}

void LoopMonitor::conclude() {
  end_execution();
  totals_.mean_interval = mean_interval();
  if (const auto hold = decay_ ? decay_->first_whole_hold() : std::nullopt)
    rate_.add_fallback(hold->span, hold->before, hold->after);
  loop_.plant().conclude();
  if (steps_) steps_->conclude();
}

}  // namespace attensim
