#include "attn_servo.h"

static void be_attentive(attn_servo* servo, long patience) {
  servo->patience = patience;
  servo->near_samples = 0;
  servo->largest_error = 0;
}

static int may_relax(attn_servo* servo, const attn_real* outputs, const attn_real* reference) {
  const long most_patience = 1L << 30;
  const attn_servo_law* law = servo->law;
  attn_real error = 0;
  int is_new = servo->patience == 0;
  for (int i = 0; i < law->outputs; ++i) {
    error = attn_max(error, law->watched[i] * attn_abs(outputs[i] - reference[i]));
    is_new = is_new || reference[i] != servo->reference[i];
    servo->reference[i] = reference[i];
  }
  if (is_new) be_attentive(servo, 2); /* one sample may be near in passing */
  if (servo->near_samples >= servo->patience) {
    if (error <= law->astray * servo->largest_error) return 1;
    be_attentive(servo, servo->patience < most_patience ? 2 * servo->patience : most_patience);
  }
  servo->largest_error = attn_max(servo->largest_error, error);
  servo->near_samples = error <= law->near * servo->largest_error ? servo->near_samples + 1 : 0;
  return servo->near_samples >= servo->patience;
}

ATTN_SHARED attn_decision attn_servo_decide(attn_servo* servo, const attn_real* outputs, const attn_real* reference,
                                            const attn_request* deviation, attn_real* u) {
  const attn_servo_law* law = servo->law;
  const int n = law->states;
  const int m = law->inputs;
  attn_decision decision = {ATTN_OK, 0, 0, ATTN_ZEROED};
  if (law->anytime) {
    decision.interval = deviation->granted;
  } else if (law->intervals > 1 && may_relax(servo, outputs, reference)) {
    decision.interval = law->intervals - 1;
  }
  const attn_real* gain = law->gains + decision.interval * m * (n + m);
  attn_multiply(gain, m, m, n, deviation->sample, u);
  attn_multiply_add(gain + m * n, m, m, m, deviation->held, u);
  if (attn_norm(deviation->sample, n) < law->rest_level) decision.status = ATTN_AT_REST;
  decision.work.states_prepared = 1;
  return decision;
}
