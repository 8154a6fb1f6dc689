/* u = K x on the predicted state: the paper's rivals of MAC. No heap, no I/O, and no memory between decisions. */
#ifndef ATTN_FEEDBACK_H
#define ATTN_FEEDBACK_H

#include "attn_law.h"

#ifdef __cplusplus
extern "C" {
#endif

/* With n states, m inputs, p rows of P and L intervals h. Matrices are stored column by column. */
typedef struct {
  int states;
  int inputs;
  int faces; /* p; or 0, to hold the first interval without looking ahead */
  int intervals;
  attn_real rounding;          /* relative error of a state or an input */
  attn_real rest_level;        /* below this |x|, rounding is no longer relative and nothing is promised */
  const attn_real* prediction; /* n by n + m: [F G] over the delay budget */
  const attn_real* gain;       /* m by n */
  const attn_real* saturation; /* m */
  const attn_real* lyapunov;   /* p by n: P */
  const attn_real* ahead;      /* L matrices, p by n + m: P [F(h) G(h)] */
  const attn_real* decays;     /* L: exp(-rate h) */
} attn_feedback_law;

#define ATTN_FEEDBACK_WORKSPACE(n, m, p) (3 * (n) + 2 * (m) + (p))

/* Writes the input to u. The interval is the longest up to which V = |P x|inf falls at the rate at every listed one. */
#define attn_feedback_decide ATTN_LINK_NAME(attn_feedback_decide)
attn_decision attn_feedback_decide(const attn_feedback_law* law, const attn_request* request, attn_real* workspace,
                                   attn_real* u);

#ifdef __cplusplus
}
#endif

#endif
