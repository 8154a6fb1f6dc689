#include "attn_observer.h"

static attn_real* rest_of(const attn_observer* observer) { return observer->reals + observer->law->flow->columns; }

/* The command for the last sample took effect after the delay. If it was lost, `held` says so. */
static int move_estimate(attn_observer* observer, long long gap_ns, const attn_real* held, attn_real* scratch) {
  const attn_observer_law* law = observer->law;
  const long long waited_ns = gap_ns < law->delay_ns ? gap_ns : law->delay_ns;
  const int products = attn_advance(law->flow, waited_ns, observer->reals, scratch);
  attn_copy(held, law->inputs, observer->reals + law->flow->states + law->offsets);
  return products + attn_advance(law->flow, gap_ns - waited_ns, observer->reals, scratch);
}

/* A sample soon after the last has little to add, and repeating the whole correction could amplify it. */
static void correct_estimate(attn_observer* observer, long long gap_ns, const attn_real* outputs, attn_real* surprise) {
  const attn_observer_law* law = observer->law;
  const int n = law->flow->states;
  const int rows = n + law->offsets;
  const attn_real share = gap_ns < law->gaps_ns[0] ? (attn_real)gap_ns / (attn_real)law->gaps_ns[0] : 1;
  int nearest = 0;
  while (nearest + 1 < law->gaps && 2 * gap_ns > law->gaps_ns[nearest] + law->gaps_ns[nearest + 1]) ++nearest;
  attn_multiply(law->readout, law->outputs, law->outputs, n, observer->reals, surprise);
  for (int i = 0; i < law->outputs; ++i) surprise[i] = share * (outputs[i] - surprise[i]);
  attn_multiply_add(law->gains + nearest * rows * law->outputs, rows, rows, law->outputs, surprise, observer->reals);
}

ATTN_SHARED attn_request attn_observe(attn_observer* observer, long long sample_ns, const attn_real* reference,
                                      const attn_request* request, attn_work* work) {
  const attn_observer_law* law = observer->law;
  const int n = law->flow->states;
  const int m = law->inputs;
  const int p = law->outputs;
  const int q = law->offsets;
  const long long gap_ns = sample_ns - observer->sample_ns;
  attn_real* estimate = observer->reals;
  attn_real* rest = rest_of(observer);
  attn_real* deviation = rest + n + m;
  attn_real* scratch = deviation + n + m;
  attn_request result = *request;
  int products = 0;
  result.sample = result.held = 0;
  if (!attn_all_finite(request->sample, p) || !attn_all_finite(reference, p) || !attn_all_finite(request->held, m))
    return result;

  if (observer->has_started && gap_ns >= 0 && gap_ns <= law->longest_gap_ns) {
    products = move_estimate(observer, gap_ns, request->held, scratch);
    correct_estimate(observer, gap_ns, request->sample, scratch);
  } else {
    attn_multiply(law->first_look, n, n, p, request->sample, estimate);
    for (int k = 0; k < q && !observer->has_started; ++k) estimate[n + k] = 0;
    attn_copy(request->held, m, estimate + n + q);
  }
  observer->sample_ns = sample_ns;
  observer->has_started = attn_all_finite(estimate, n + q);
  if (!observer->has_started) return result;

  attn_copy(estimate + n, q, scratch);
  attn_copy(reference, p, scratch + q);
  attn_multiply(law->rest, n + m, n + m, q + p, scratch, rest);
  for (int i = 0; i < n; ++i) deviation[i] = estimate[i] - rest[i];
  for (int j = 0; j < m; ++j) deviation[n + j] = request->held[j] - rest[n + j];
  work->rows_prepared = products * (n + q + m) + p + ((n + q) * p + (n + m) * (q + p)) / n;
  result.sample = deviation;
  result.held = deviation + n;
  return result;
}

ATTN_SHARED attn_decision attn_observed(const attn_observer* observer, attn_decision decision, const attn_work* work,
                                        attn_real* u) {
  const attn_observer_law* law = observer->law;
  const attn_real* input_at_rest = rest_of(observer) + law->flow->states;
  for (int j = 0; j < law->inputs; ++j) {
    u[j] += input_at_rest[j];
    if (u[j] < law->least_input[j]) u[j] = law->least_input[j];
    if (u[j] > law->most_input[j]) u[j] = law->most_input[j];
  }
  decision.work.rows_prepared += work->rows_prepared;
  return decision;
}
