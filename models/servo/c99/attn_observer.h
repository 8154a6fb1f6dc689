/* Estimates a plant's state from its outputs, at any intervals, and finds where it must rest for a reference.
 *
 * The model is dx/dt = A x + B u + E d. The offsets d are constant, and stand for loads and for what the model has
 * wrong. A law that steers the deviation from that resting point to zero thus leaves no steady error. No heap and no
 * I/O. */
#ifndef ATTN_OBSERVER_H
#define ATTN_OBSERVER_H

#include "attn_flow.h"
#include "attn_law.h"

#ifdef __cplusplus
extern "C" {
#endif

/* With n states, m inputs, p outputs and q offsets. Matrices are stored column by column. */
typedef struct {
  int inputs;
  int outputs;
  int offsets;
  int gaps;
  long long delay_ns;           /* from a sample to its input */
  long long longest_gap_ns;     /* after more than this without a sample, the estimate starts anew */
  const attn_flow* flow;        /* of (x, d, u) */
  const long long* gaps_ns;     /* rising */
  const attn_real* gains;       /* for each gap, n + q by p */
  const attn_real* readout;     /* p by n: C */
  const attn_real* first_look;  /* n by p: the estimate from one sample */
  const attn_real* rest;        /* n + m by q + p: the state and the input at rest, for d and the reference */
  const attn_real* least_input; /* m */
  const attn_real* most_input;  /* m */
} attn_observer_law;

typedef struct {
  const attn_observer_law* law;
  attn_real* reals; /* the estimate of x and d at the last sample, the input held then, and working memory */
  long long sample_ns;
  int has_started; /* Set it to 0 to forget everything. */
} attn_observer;

#define ATTN_OBSERVER_REALS(n, m, p, q) (4 * (n) + 3 * (m) + 2 * (p) + 2 * (q))

/* Takes in a sample. The result has the deviation of the state and of the held input from their rest, in `sample` and
 * `held`. Those are null, and the sample is ignored, if anything is not finite. */
#define attn_observe ATTN_LINK_NAME(attn_observe)
attn_request attn_observe(attn_observer* observer, long long sample_ns, const attn_real* reference,
                          const attn_request* request, attn_work* work);

/* Completes a decision that was made for that deviation: adds the input at rest to u, and the observer's work. */
#define attn_observed ATTN_LINK_NAME(attn_observed)
attn_decision attn_observed(const attn_observer* observer, attn_decision decision, const attn_work* work, attn_real* u);

/* The decision for a sample that was ignored. */
ATTN_HELPER attn_decision attn_unobserved(const attn_observer* observer, attn_real* u) {
  const attn_decision decision = {ATTN_NOT_FINITE, 0, 0, ATTN_ZEROED};
  for (int j = 0; j < observer->law->inputs; ++j) u[j] = 0;
  return decision;
}

#ifdef __cplusplus
}
#endif

#endif
