#include "attn_envelope_guard.h"

#include "attn_envelope.h"
#include "attn_flow.h"

static attn_real envelope_at(const attn_envelope_guard* guard, long long time_ns) {
  return guard->envelope * attn_decay(guard->law->rate, time_ns - guard->sample_ns);
}

static long long renew_envelope(void* self, const attn_heard* heard) {
  attn_envelope_guard* guard = (attn_envelope_guard*)self;
  const attn_envelope_guard_law* law = guard->law;
  const attn_real state = attn_norm(heard->sample, law->states);
  const attn_real fresh = law->state_gain * state + law->held_gain * attn_norm(heard->old_input, law->inputs);
  guard->envelope = attn_renewed_envelope(envelope_at(guard, heard->sample_ns), state, fresh);
  guard->sample_ns = heard->sample_ns;
  return heard->actuation_ns + law->period_ns;
}

static int is_far_outside(void* self, const attn_real* x, long long now_ns) {
  const attn_envelope_guard* guard = (const attn_envelope_guard*)self;
  const attn_real size = attn_norm(x, guard->law->states);
  return size > (attn_real)1.01 * ATTN_ENVELOPE_RESTART * envelope_at(guard, now_ns) && size > guard->law->rest_level;
}

ATTN_SHARED attn_watch attn_envelope_guard_start(attn_envelope_guard* guard, const attn_envelope_guard_law* law) {
  const attn_envelope_guard fresh = {law, 0, 0};
  const attn_watch handle = {guard, renew_envelope, is_far_outside, law->period_ns, 0};
  *guard = fresh;
  return handle;
}
