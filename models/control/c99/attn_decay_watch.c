#include "attn_decay_watch.h"

enum {
  PERSISTENT_STRAYS = 3, /* a kick spoils two holds at most */
  CALM_HOLDS = 6         /* after so many without a jump, one counts as a kick */
};

static attn_real* probe_of(const attn_decay_watch* watch) { return watch->expected + watch->law->flow->columns; }
static attn_real* scratch_of(const attn_decay_watch* watch) { return probe_of(watch) + watch->law->flow->columns; }

static attn_real watched_value(const attn_decay_watch* watch, const attn_real* x) {
  const attn_decay_watch_law* law = watch->law;
  attn_multiply(law->lyapunov, law->faces, law->faces, law->flow->states, x, scratch_of(watch));
  return attn_norm(scratch_of(watch), law->faces);
}

/* A trigger's first check may come before a late input has started the bound. */
static attn_real bound_at(const attn_decay_watch* watch, long long time_ns) {
  const long long span = time_ns - watch->start_ns;
  return span >= 0 ? watch->start_value * attn_decay(watch->law->rate, span)
                   : watch->start_value / attn_decay(watch->law->rate, -span);
}

static void check_hold(attn_hold_limit* holds, attn_real noise, attn_real value, attn_real error) {
  const attn_real beyond_rounding = (attn_real)1e-5;
  if (error > beyond_rounding * value) holds->has_strayed = 1;
  if (error > beyond_rounding * value && error > noise / 4) holds->has_strayed_far = 1;
  if (error > holds->last_value && value > 2 * holds->last_value && value > noise) holds->has_jumped = 1;
  holds->last_value = value;
}

static int run_of(int holds, int goes_on, int most) { return goes_on ? holds + (holds < most) : 0; }

/* Whether a wrong model is to blame for what V did in the hold that ends. */
static int blames_model(attn_hold_limit* holds, attn_real value_before, attn_real value) {
  /* Jumps that keep coming are the model's doing. */
  const int was_kicked = holds->has_jumped && holds->calm_holds >= CALM_HOLDS;
  holds->calm_holds = run_of(holds->calm_holds, !holds->has_jumped, CALM_HOLDS);
  holds->strays = run_of(holds->strays, holds->has_strayed, PERSISTENT_STRAYS);
  holds->far_strays = run_of(holds->far_strays, holds->has_strayed_far, PERSISTENT_STRAYS);
  holds->has_strayed = holds->has_strayed_far = holds->has_jumped = 0;
  /* Noise makes every hold stray. An error of the model that hides in it can only raise V slowly. */
  const int is_slow = value - value_before < value_before / 4;
  return !was_kicked && (is_slow ? holds->strays : holds->far_strays) == PERSISTENT_STRAYS;
}

/* V is held to a quarter of the rate, and may lag behind that by a factor of two. */
static void end_hold(attn_decay_watch* watch, attn_real value, long long hold_ns) {
  attn_hold_limit* holds = &watch->holds;
  const int is_blamed = blames_model(holds, watch->start_value, value) && value >= watch->law->noise;
  holds->level *= attn_decay(watch->law->rate / 4, hold_ns);
  holds->last_value = value;
  if (hold_ns > holds->longest_ns) holds->longest_ns = hold_ns;
  if (is_blamed && value > holds->level) {
    if (value <= 2 * holds->level) return;
    holds->limit_ns = (holds->longest_ns < holds->limit_ns ? holds->longest_ns : holds->limit_ns) / 3;
  }
  holds->level = value;
  holds->longest_ns = hold_ns;
}

static long long restart_bound(void* self, const attn_heard* heard) {
  attn_decay_watch* watch = (attn_decay_watch*)self;
  const attn_decay_watch_law* law = watch->law;
  const int n = law->flow->states;
  attn_copy(heard->sample, n, watch->expected);
  attn_copy(heard->old_input, law->inputs, watch->expected + n);
  attn_advance(law->flow, heard->actuation_ns - heard->sample_ns, watch->expected, scratch_of(watch));
  attn_copy(heard->new_input, law->inputs, watch->expected + n);
  const attn_real value = watched_value(watch, watch->expected);
  const int is_trigger = law->horizon_ns > 0;
  if (!is_trigger) end_hold(watch, value, heard->actuation_ns - watch->start_ns);
  watch->start_ns = heard->actuation_ns;
  watch->start_value = value;
  return (is_trigger ? heard->sample_ns : heard->actuation_ns) + law->period_ns;
}

static int trigger_fires(void* self, const attn_real* x, long long now_ns) {
  const attn_decay_watch* watch = (const attn_decay_watch*)self;
  const attn_decay_watch_law* law = watch->law;
  const int n = law->flow->states;
  attn_real* ahead = probe_of(watch);
  attn_copy(x, n, ahead);
  attn_copy(watch->expected + n, law->inputs, ahead + n);
  attn_advance(law->flow, law->horizon_ns, ahead, scratch_of(watch));
  return watched_value(watch, ahead) > bound_at(watch, now_ns + law->horizon_ns);
}

static int guard_fires(void* self, const attn_real* x, long long now_ns) {
  const attn_real tolerance = (attn_real)1.01;
  attn_decay_watch* watch = (attn_decay_watch*)self;
  const attn_flow* flow = watch->law->flow;
  attn_real* error = probe_of(watch);
  /* Between the listed instants, V may be above its bound by design. */
  attn_advance(flow, watch->law->period_ns, watch->expected, scratch_of(watch));
  for (int i = 0; i < flow->states; ++i) error[i] = x[i] - watch->expected[i];
  const attn_real seen = watched_value(watch, x);
  check_hold(&watch->holds, watch->law->noise, seen, watched_value(watch, error));
  return seen > tolerance * attn_max(bound_at(watch, now_ns), watched_value(watch, watch->expected)) ||
         now_ns - watch->start_ns >= watch->holds.limit_ns;
}

ATTN_SHARED attn_watch attn_decay_watch_start(attn_decay_watch* watch, const attn_decay_watch_law* law,
                                              attn_real* reals) {
  const int is_trigger = law->horizon_ns > 0;
  const attn_decay_watch fresh = {law, reals, 0, 0, {ATTN_NEVER, 0, 0, 0, 0, 0, CALM_HOLDS, 0, 0, 0}};
  const attn_watch handle = {watch, restart_bound, is_trigger ? trigger_fires : guard_fires, law->period_ns,
                             is_trigger};
  *watch = fresh;
  return handle;
}
