#include "attn_pid.h"

ATTN_SHARED attn_decision attn_pid_decide(const attn_pid_law* law, attn_pid* pid, const attn_real* outputs,
                                          const attn_real* reference, attn_real* u) {
  const attn_real y = outputs[law->output];
  const attn_real r = reference[law->output];
  attn_decision decision = {ATTN_OK, 0, 0, ATTN_ZEROED};
  if (!attn_all_finite(&y, 1) || !attn_all_finite(&r, 1)) {
    *u = 0;
    decision.status = ATTN_NOT_FINITE;
    return decision;
  }
  if (!pid->has_started) {
    const attn_pid fresh = {0, 0, y, 1};
    *pid = fresh;
  }

  const attn_real growth = law->ki_h * (r - y);
  pid->derivative = law->memory * pid->derivative + law->slope * (pid->y_before - y);
  pid->y_before = y;
  *u = law->kp * (law->b * r - y) + pid->integral + pid->derivative;
  if (!(*u >= law->saturation && growth > 0) && !(*u <= -law->saturation && growth < 0)) pid->integral += growth;
  attn_clamp(u, &law->saturation, 1);
  return decision;
}
