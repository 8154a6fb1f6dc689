/* Control within an envelope: |x(t)| <= gain exp(-rate t) |x(0)|, on every plant of a set.
 *
 * A linear gain is proven to keep the envelope at the first interval, or for AAC at any, whatever has happened inside
 * it. The law departs from that gain where a linear program finds an input which is proven to keep the envelope for
 * longer (MAC), or to let it shrink faster (AAC). No heap and no I/O; its memory is one number, the envelope. */
#ifndef ATTN_ENVELOPE_H
#define ATTN_ENVELOPE_H

#include "attn_law.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A designed controller, with n states, m inputs and L intervals. Let z be the sample and then the held input, and v
 * the new input u less the interval's gain times z. Holding u is safe if each of the interval's rows has
 *
 *     |drift z + normal u| + radius (|z|, |v|) <= scale envelope.
 *
 * Matrices are stored column by column. */
typedef struct {
  int states;
  int inputs;
  int intervals;
  int rates;
  int anytime; /* 0: MAC, or with one interval periodic control; 1: AAC */
  int rows;    /* R, of all intervals together */
  int widest;  /* the most rows of one interval */
  attn_real beta;
  attn_real rest_level; /* below this envelope, rounding is no longer relative and nothing is promised */
  attn_real state_gain; /* A new envelope is state_gain |sample| + held_gain |held|. */
  attn_real held_gain;
  attn_real state_weight; /* The rows apply only if state_weight |sample| and held_weight |held| are within it. */
  attn_real held_weight;
  const attn_real* prediction; /* n by n + m: the state when u takes effect */
  const attn_real* gains;      /* L matrices, m by n + m */
  const attn_real* first_rows; /* L + 1 whole numbers: where each interval's rows start */
  const attn_real* scales;     /* R */
  const attn_real* drifts;     /* R by n + m */
  const attn_real* normals;    /* R by m */
  const attn_real* radii;      /* R by n + 2 m */
  const attn_real* decays;     /* L by rates: exp(-rate interval), rounded down */
  const attn_real* saturation; /* m */
} attn_envelope_law;

/* A state this many times its envelope shows that something has disturbed the loop. */
#define ATTN_ENVELOPE_RESTART 2

/* The envelope at a sample of size `state`. It never gives more room than `fresh`, which a start from there would. */
static inline attn_real attn_renewed_envelope(attn_real envelope, attn_real state, attn_real fresh) {
  return envelope > 0 && state <= ATTN_ENVELOPE_RESTART * envelope ? attn_min(envelope, fresh) : fresh;
}

/* What preparing an interval counts as, in products of n terms: two of n + m for each row, and one for each input. */
#define ATTN_ENVELOPE_PRODUCTS(n, m, rows) ((2 * (rows) + (m)) * ((n) + (m)) / (n))

/* How many attn_real the workspace needs. */
#define ATTN_ENVELOPE_WORKSPACE(n, m, widest) (3 * (n) + 6 * (m) + 3 * (widest))

/* Writes the m entries of the next input to u. `envelope` is kept from one call to the next, and starts at 0. */
#define attn_envelope_decide ATTN_LINK_NAME(attn_envelope_decide)
attn_decision attn_envelope_decide(const attn_envelope_law* law, attn_solver solver, const attn_request* request,
                                   attn_real* envelope, attn_real* workspace, attn_real* u);

#ifdef __cplusplus
}
#endif

#endif
