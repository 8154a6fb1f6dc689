/* Steers an observer's deviation to zero, with a gain that is made for each interval. No heap and no I/O.
 *
 * AAC takes the interval that it is granted. MAC has a short and a long one. It takes the long one when the outputs
 * have stayed near their references for a while, and the short one again for a new reference or when they stray. Each
 * time that they stray, that while is doubled, so that the changes cannot keep the loop from settling. */
#ifndef ATTN_SERVO_H
#define ATTN_SERVO_H

#include "attn_law.h"

#ifdef __cplusplus
extern "C" {
#endif

/* With n states, m inputs, p outputs and L intervals. Matrices are stored column by column. */
typedef struct {
  int states;
  int inputs;
  int outputs;
  int intervals;
  int anytime;
  attn_real near; /* These two are shares of the largest error since the short interval was taken. */
  attn_real astray;
  attn_real rest_level;     /* below this deviation, rounding is no longer relative */
  const attn_real* watched; /* p: 1 for an output whose error counts, and otherwise 0 */
  const attn_real* gains;   /* L matrices, m by n + m: on the deviation of the state and of the held input */
} attn_servo_law;

typedef struct {
  const attn_servo_law* law;
  attn_real* reference; /* p: at the last decision */
  attn_real largest_error;
  long near_samples;
  long patience; /* how many of those it takes. Set it to 0 to forget everything. */
} attn_servo;

/* `deviation` is what attn_observe() gave, and u is the input less that at rest. */
#define attn_servo_decide ATTN_LINK_NAME(attn_servo_decide)
attn_decision attn_servo_decide(attn_servo* servo, const attn_real* outputs, const attn_real* reference,
                                const attn_request* deviation, attn_real* u);

#ifdef __cplusplus
}
#endif

#endif
