/* Minimum and anytime attention control: predict the state, find the longest interval (MAC) or the fastest rate (AAC)
 * for which an input exists, and choose that input. No heap, no I/O, and no memory between decisions. */

/* The guard is not attensim 1.0's. That release's headers, included after this one, would otherwise compile without a
 * word in this one's precision. If the compiler finds the types below declared twice, include those headers first. */
#ifndef ATTN_CONTROL_LAW_H
#define ATTN_CONTROL_LAW_H

#include "attn_lp.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { ATTN_SELECT_CENTER, ATTN_SELECT_MIN_INPUT, ATTN_SELECT_LOOKAHEAD } attn_selection;

/* A designed controller. With n states, m inputs, p rows of P and L intervals h, let F(h) and G(h) be the maps of the
 * state and of the held input. Matrices are stored column by column. */
typedef struct {
  int states;
  int inputs;
  int faces; /* p */
  int intervals;
  int rates;
  int anytime; /* 0: MAC, 1: AAC */
  attn_selection selection;
  attn_real beta;
  attn_real rounding;           /* relative error of a state or an input, from the wire and from arithmetic */
  attn_real rest_level;         /* below this |x|, rounding is no longer relative and nothing is promised */
  const attn_real* prediction;  /* n by n + m: [F G] over the delay budget */
  const attn_real* lyapunov;    /* p by n: P */
  const attn_real* scales;      /* L p: one over the length of each row of P G(h) */
  const attn_real* normals;     /* L p by m: P G(h), scaled */
  const attn_real* drifts;      /* L p by n: P F(h), scaled */
  const attn_real* decays;      /* L by rates: exp(-rate h) */
  const attn_real* sensitivity; /* L by n + 1: how far errors in x and in u can move the decay condition */
  const attn_real* saturation;  /* m */
  const attn_real* safe_gain;   /* m by n: u = W x, for when the search is cut short */
  const attn_real* transitions; /* L matrices, n by n + m: [F(h) G(h)]. Only for ATTN_SELECT_LOOKAHEAD. */
} attn_law;

typedef struct {
  const attn_real* sample; /* the state as measured */
  const attn_real* held;   /* the input that acts until the new one does */
  int granted;             /* AAC: the index of the interval */
  int allowance;           /* simplex iterations that the decision may take */
  int solve_charge;        /* what starting a program takes from the allowance */
} attn_request;

typedef enum {
  ATTN_OK,
  ATTN_LIMITED,    /* The input keeps the promise, but the search was cut short. */
  ATTN_INFEASIBLE, /* No input was found that keeps it. This is the least bad one, for the shortest interval. */
  ATTN_AT_REST,
  /* The sample or the held input has a NaN or an infinity, or the predicted state overflows. The input is 0, for the
   * shortest interval. */
  ATTN_NOT_FINITE
} attn_status;

/* What a decision cost. */
typedef struct {
  int solves;
  int iterations;
  int states_prepared;     /* the predicted state, and each one looked ahead to */
  int rows_prepared;       /* products of a table's row with such a state */
  int rows_checked;        /* products of a table's row with an input, outside the solver */
  int rows_solved;         /* summed over the solves */
  long long rows_iterated; /* summed over the iterations */
} attn_work;

typedef struct {
  attn_status status;
  int interval; /* index */
  int rate;     /* index */
  attn_work work;
} attn_decision;

/* The programs of one decision, within its allowance. For the cores alone. */
typedef struct {
  attn_solver solver;
  const attn_request* request;
  attn_query query;
  attn_work work;
  int allowance;
  int cut_short;
} attn_search;

/* Solves what is posed, into u. */
ATTN_HELPER attn_answer attn_solve(attn_search* s, attn_goal goal, attn_real* u) {
  attn_answer answer = {ATTN_GAVE_UP, 0, 0};
  if (s->allowance > s->request->solve_charge) {
    s->allowance -= s->request->solve_charge;
    s->query.warm = s->query.warm && s->query.goal == goal;
    s->query.goal = goal;
    s->query.iteration_limit = s->allowance;
    answer = s->solver.solve(s->solver.self, &s->query, u);
    s->allowance -= answer.iterations;
    s->work.solves += 1;
    s->work.iterations += answer.iterations;
    s->work.rows_solved += s->query.rows;
    s->work.rows_iterated += (long long)s->query.rows * answer.iterations;
  }
  if (answer.outcome == ATTN_SOLVED) s->query.warm = 1;
  if (answer.outcome == ATTN_GAVE_UP) s->cut_short = 1;
  return answer;
}

/* How many inputs ATTN_SELECT_LOOKAHEAD tries besides the center. */
#define ATTN_LOOKAHEAD_RAYS(m) ((m) == 1 ? 4 : 16)

/* How many attn_real the workspace needs. */
#define ATTN_LAW_WORKSPACE(n, m, p, L) (3 * (n) + (3 + ATTN_LOOKAHEAD_RAYS(m)) * (m) + (L) + 2 * (p) * (L))

/* Writes the m entries of the next input to u. */
#define attn_decide ATTN_LINK_NAME(attn_decide)
attn_decision attn_decide(const attn_law* law, attn_solver solver, const attn_request* request, attn_real* workspace,
                          attn_real* u);

#ifdef __cplusplus
}
#endif

#endif
