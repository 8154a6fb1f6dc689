/* A guard that fires when the state is so far outside the envelope that the law will start a new one, so never on a
 * plant of the set. It follows the envelope by the samples alone. */
#ifndef ATTN_ENVELOPE_GUARD_H
#define ATTN_ENVELOPE_GUARD_H

#include "attn_watch.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  int states;
  int inputs;
  long long period_ns;
  attn_real rate;
  attn_real rest_level;
  attn_real state_gain; /* as in attn_envelope_law */
  attn_real held_gain;
} attn_envelope_guard_law;

typedef struct {
  const attn_envelope_guard_law* law;
  attn_real envelope;
  long long sample_ns; /* at which it had that size */
} attn_envelope_guard;

#define attn_envelope_guard_start ATTN_LINK_NAME(attn_envelope_guard_start)
attn_watch attn_envelope_guard_start(attn_envelope_guard* guard, const attn_envelope_guard_law* law);

#ifdef __cplusplus
}
#endif

#endif
