#include <attensim/system/decay_judge.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

constexpr double violation_tolerance = 1e-6;
/// A prediction that is this much smaller than its terms has lost digits that the certificate counts on.
constexpr double cancellation = 16;

}  // namespace

DecayJudge::DecayJudge(const sc_core::sc_module_name& name, const LawConfig& law, Plant& plant,
                       const Disturbances& disturbances, double rounding, std::optional<Nanoseconds> predicted_lead)
    : sc_module(name),
      law_(law),
      plant_(plant),
      disturbances_(disturbances),
      rounding_(rounding),
      predicted_lead_(predicted_lead) {
  SC_METHOD(check);
  sensitive << due_;
  dont_initialize();
}

void DecayJudge::add(const Execution& execution) {
  if (is_rounding_error(execution)) {
    lost_ = execution.index;
    return;
  }
  if (open_ == promises_.size()) promises_.emplace_back();
  promises_[open_].execution = execution;
  promises_[open_++].level = 0;
  check();
}

/// The sizes of the terms whose sum is the predicted state.
Vector DecayJudge::predicted_terms(const Execution& execution) {
  const Hold& lead = model_over(execution.actuation - execution.sample.time);
  return lead.F.cwiseAbs() * execution.job.sample.cwiseAbs() + lead.G.cwiseAbs() * execution.replaced.cwiseAbs();
}

/// After a deadbeat input, those terms cancel.
bool DecayJudge::is_rounding_error(const Execution& execution) {
  constexpr double noticeable = 0.01;
  const double size = norm_inf(execution.x);
  return !execution.disturbed && cancellation * size < norm_inf(execution.job.sample) &&
         rounding_ * norm_inf(predicted_terms(execution)) > noticeable * size;
}

void DecayJudge::check() {
  Nanoseconds next = never;
  for (std::size_t i = open_; i-- > 0;) {
    if (is_settled(promises_[i])) {
      std::swap(promises_[i], promises_[--open_]);
    } else {
      next = std::min(next, promises_[i].execution.actuation + law_.intervals[promises_[i].level]);
    }
  }
  notify_at(due_, next);
}

/// Checks the promise if one of its instants is now. It is settled once it is broken or has no more instants.
bool DecayJudge::is_settled(Promise& promise) {
  const Execution& execution = promise.execution;
  const Nanoseconds span = law_.intervals[promise.level];
  if (execution.actuation + span != now()) return false;
  const double value = norm_inf(law_.P.lazyProduct(offset()));
  if (plant_.diverged_at() != never) return true;

  const bool is_last = ++promise.level == law_.intervals.size() || law_.intervals[promise.level] > execution.interval;
  if (is_last && !first_whole_hold_ && !execution.disturbed) first_whole_hold_ = {span, execution.value, value};
  if (!(value > (1 + violation_tolerance) * execution.bound_at(now()))) return is_last;
  attribute_breach(execution, value);
  return true;
}

/// The model, started from the sample as the controller got it, shows what would have happened undisturbed. A
/// disturbance accounts for the distance between that and the truth, and for no more.
void DecayJudge::attribute_breach(const Execution& execution, double value) {
  const Vector terms = predicted_terms(execution);
  const Hold lead = model_over(predicted_lead_.value_or(execution.actuation - execution.sample.time));
  const Hold& hold = model_over(now() - execution.actuation);
  const Matrix& P = law_.P;
  const double bound = execution.bound_at(now());
  const double decay = std::exp(-execution.job.decision.rate * to_seconds(now() - execution.actuation));

  const double rounding =
      rounding_ * (norm_inf(Matrix(P * hold.F).cwiseAbs() * terms) + decay * norm_inf(P.cwiseAbs() * terms));

  if (disturbances_.touch(execution.sample.time, now()) || (predicted_lead_ && !execution.late)) {
    const Vector start = lead.F * execution.job.sample + lead.G * execution.replaced;
    const Vector end = hold.F * start + hold.G * execution.u;
    const double moved = norm_inf(P * Vector(offset() - end)) + decay * norm_inf(P * Vector(execution.x - start));
    if (value <= (1 + violation_tolerance) * (bound + moved) + rounding) {
      ++excused_;
      return;
    }
  } else if (value <= bound + rounding && cancellation * norm_inf(execution.x) < norm_inf(terms)) {
    lost_ = execution.index;
    return;
  }
  violations_.add(now(), value / bound);
}

const Vector& DecayJudge::offset() {
  const Vector& rest = plant_.config().rest.x;
  return rest.size() > 0 ? offset_ = plant_.state() - rest : plant_.state();
}

const Hold& DecayJudge::model_over(Nanoseconds span) {
  constexpr std::size_t most_kept = 512;  // an uncompensated delay takes ever new values
  if (holds_.size() >= most_kept) holds_.clear();
  const auto [entry, is_new] = holds_.try_emplace(span);
  if (is_new) entry->second = discretise(law_.model, to_seconds(span));
  return entry->second;
}

void DecayJudge::report(Findings& findings) const {
  findings.count("decay_violations", violations_,
                 fmt::format("decay violation, V is {:.7g} times its bound", violations_.first_size));
}

}  // namespace attensim
