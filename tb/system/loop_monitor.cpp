#include <attensim/system/loop_monitor.hpp>

#include <cmath>

namespace attensim {
namespace {

constexpr double violation_tolerance = 1e-6;

}  // namespace

LoopMonitor::LoopMonitor(const sc_core::sc_module_name& name, const LoopSpec& spec, ControlLoop& loop)
    : sc_module(name),
      started("started"),
      ended("ended"),
      spec_(spec),
      loop_(loop),
      law_(loop.config().law),
      performance_(law_.model, spec.goals) {
  subscriptions_.add(loop.plant().points, [this](const PlantPoint& point) { performance_.add(point); });
  LoopNodes& nodes = loop.nodes();
  subscriptions_.add(nodes.sensor->samples, [this](const SampleEvent& sample) {
    chains_[sample.tag].first = sample;
    if (sample.cause == SampleCause::watchdog) ++totals_.retries;
    if (sample.cause == SampleCause::guard) ++totals_.guard_wakes;
    totals_.waiting_since = std::min(totals_.waiting_since, sample.time);
  });
  subscriptions_.add(nodes.controller->jobs, [this](const ControlJob& job) {
    chains_[job.tag].second = job;
    totals_.worst_compute = std::max(totals_.worst_compute, job.execution);
  });
  subscriptions_.add(nodes.actuator->actuations, [this](const Actuation& actuation) { on_actuation(actuation); });
  SC_METHOD(check_promises);
  sensitive << check_due_;
  dont_initialize();
}

double LoopMonitor::value_of(const Vector& x) {
  faces_.noalias() = law_.P.lazyProduct(x);
  return faces_.cwiseAbs().maxCoeff();
}

void LoopMonitor::on_actuation(const Actuation& actuation) {
  if (loop_.plant().diverged_at() != never) return;
  end_execution();
  execution_.index = totals_.executions++;
  std::tie(execution_.sample, execution_.job) = std::move(chains_.at(actuation.tag));
  chains_.clear();
  execution_.arrival = actuation.arrival;
  execution_.actuation = actuation.time;
  execution_.interval = execution_.job.decision.interval;
  const Placement& placement = loop_.config().placement;
  execution_.late = placement.compensation == Compensation::predict &&
                    actuation.arrival > execution_.sample.time + placement.delay_budget;
  execution_.disturbed = is_disturbed(execution_.sample.time, actuation.time + execution_.interval);
  execution_.status = status();
  execution_.x = loop_.plant().state();
  execution_.u = actuation.u;
  execution_.value = value_of(execution_.x);
  count(actuation);
  started.write(execution_);

  if (execution_.job.decision.status == ATTN_AT_REST) return;
  promises_.push_back(
      {execution_.sample.time, actuation.time, execution_.interval, execution_.value, execution_.job.decision.rate});
  check_promises();
}

std::string_view LoopMonitor::status() const {
  const attn_status status = execution_.job.decision.status;
  if (status == ATTN_AT_REST) return "at_rest";
  if (execution_.late) return "late";
  if (status == ATTN_INFEASIBLE) return "infeasible";
  if (status == ATTN_LIMITED) return "limited";
  if (execution_.sample.cause == SampleCause::watchdog) return "retry";
  if (execution_.sample.cause == SampleCause::guard) return "woken";
  return "ok";
}

void LoopMonitor::count(const Actuation& actuation) {
  const attn_status status = execution_.job.decision.status;
  const Nanoseconds delay = actuation.arrival - execution_.sample.time;
  totals_.worst_delay = std::max(totals_.worst_delay, delay);
  totals_.waiting_since = never;
  if (execution_.disturbed) ++totals_.disturbed;
  if (execution_.late) totals_.late.add(actuation.time, static_cast<double>(delay));
  if (status == ATTN_INFEASIBLE) totals_.infeasible.add(actuation.time);
  if (status == ATTN_LIMITED) ++totals_.limited;
  if (status == ATTN_AT_REST) ++totals_.at_rest;

  if (status != ATTN_AT_REST) note_value(execution_.value);
}

/// The realised rate runs from the first value to the latest.
void LoopMonitor::note_value(double value) {
  if (value == 0) return;
  if (!first_value_) first_value_ = {now(), value};
  if (const auto [start, first] = *first_value_; now() > start)
    totals_.realised_rate = (std::log(first) - std::log(value)) / to_seconds(now() - start);
}

bool LoopMonitor::is_disturbed(Nanoseconds after, Nanoseconds until) const {
  const std::vector<Kick>& kicks = spec_.config.plant.kicks;
  const auto next = std::ranges::upper_bound(kicks, after, {}, &Kick::at);
  return spec_.is_disturbed_throughout() || (next != kicks.end() && next->at <= until);
}

void LoopMonitor::end_execution() {
  if (totals_.executions == 0) return;
  if (is_event_triggered(law_)) execution_.interval = std::max(execution_.interval, now() - execution_.actuation);
  totals_.summed_intervals += static_cast<double>(execution_.interval);
  ended.write(execution_);
}

void LoopMonitor::check_promises() {
  std::erase_if(promises_, [this](Promise& promise) { return is_settled(promise); });
  Nanoseconds next = never;
  for (const Promise& promise : promises_) next = std::min(next, promise.start + law_.intervals[promise.level]);
  notify_at(check_due_, next);
}

/// Checks the promise if one of its instants is now. It is settled once it is broken or has no more instants.
bool LoopMonitor::is_settled(Promise& promise) {
  const Nanoseconds span = law_.intervals[promise.level];
  if (promise.start + span != now()) return false;
  const double value = value_of(loop_.plant().state());
  if (loop_.plant().diverged_at() != never) return true;
  const double bound = std::exp(-promise.rate * to_seconds(span)) * promise.value;
  if (value > (1 + violation_tolerance) * bound) {
    if (is_disturbed(promise.sample, now())) {
      ++totals_.disturbed_violations;
    } else {
      totals_.decay_violations.add(now(), value / bound);
    }
    return true;
  }
  return ++promise.level == law_.intervals.size() || law_.intervals[promise.level] > promise.interval;
}

void LoopMonitor::conclude() {
  std::erase_if(promises_, [this](Promise& promise) { return is_settled(promise); });
  end_execution();
  if (!totals_.realised_rate) note_value(value_of(loop_.plant().state()));
}

}  // namespace attensim
