/* Written for attensim 1.0. Never edit this file: see ../README.md.
 *
 * It builds with an export of reactor-mac-can in float, or of reactor-aac-ideal in double. Define SATURATED for an
 * export whose inputs are limited to 1. The exit status is the number of checks that failed. */
#include <stdio.h>

#include "reactor_controller.h"

#ifndef REACTOR_CONTROLLER_H
#error "The header's guard has another name."
#endif

#define CHECK(claim) check(claim, #claim, __LINE__)
#define STEP_NS 50000LL

static int faults;

static void check(int holds, const char* claim, int line) {
  if (holds) return;
  ++faults;
  printf("line %d: not so: %s\n", line, claim);
}

ATTN_INLINE attn_real largest(const attn_real* values, int count) {
  attn_real size = 0;
  for (int i = 0; i < count; ++i) size = attn_max(size, attn_abs(values[i]));
  return size;
}

static void check_constants(void) {
  CHECK(REACTOR_STATES == 4 && REACTOR_INPUTS == 2 && REACTOR_ITERATION_LIMIT == 120);
#ifdef ATTN_SINGLE_PRECISION
  CHECK(sizeof(attn_real) == sizeof(float) && ATTN_EPSILON == FLT_EPSILON && ATTN_LARGEST == FLT_MAX);
  CHECK(REACTOR_INTERVALS == 9 && REACTOR_RATES == 1 && REACTOR_DELAY_NS == 20000000LL);
  CHECK(reactor_intervals_ns[REACTOR_INTERVALS - 1] == 675000000LL && reactor_rates[0] == 1.96F);
#else
  CHECK(sizeof(attn_real) == sizeof(double) && ATTN_EPSILON == DBL_EPSILON && ATTN_LARGEST == DBL_MAX);
  CHECK(REACTOR_INTERVALS == 6 && REACTOR_RATES == 12 && REACTOR_DELAY_NS == 0);
  CHECK(reactor_intervals_ns[REACTOR_INTERVALS - 1] == 61000000LL && reactor_rates[REACTOR_RATES - 1] == 6);
#endif
  CHECK(ATTN_OK == 0 && ATTN_LIMITED == 1 && ATTN_INFEASIBLE == 2 && ATTN_AT_REST == 3);
  CHECK(ATTN_SELECT_CENTER == 0 && ATTN_SELECT_MIN_INPUT == 1 && ATTN_SELECT_LOOKAHEAD == 2);
  CHECK(ATTN_CENTER == 0 && ATTN_SMALLEST == 1 && ATTN_LEAST_BAD == 2);
  CHECK(ATTN_SOLVED == 0 && ATTN_EMPTY == 1 && ATTN_GAVE_UP == 2);
  CHECK(ATTN_LOOKAHEAD_RAYS(1) == 4 && attn_min(1, 2) == 1 && ATTN_BUILTIN_ABS((attn_real)-2) == 2);
}

ATTN_HOT static void advance_reactor(double* x, const attn_real* u, long long span_ns) {
  static const double a[4][4] = {{1.38, -0.208, 6.715, -5.676},
                                 {-0.581, -4.29, 0, 0.675},
                                 {1.067, 4.273, -6.654, 5.893},
                                 {0.048, 4.273, 1.343, -2.104}};
  static const double b[4][2] = {{0, 0}, {5.679, 0}, {1.136, -3.146}, {1.136, 0}};
  for (; span_ns > 0; span_ns -= STEP_NS) {
    double slope[4];
    for (int i = 0; i < 4; ++i) {
      slope[i] = b[i][0] * (double)u[0] + b[i][1] * (double)u[1];
      for (int j = 0; j < 4; ++j) slope[i] += a[i][j] * x[j];
    }
    for (int i = 0; i < 4; ++i) x[i] += 1e-9 * STEP_NS * slope[i];
  }
}

/* The steps that the header describes. Left alone, the reactor would grow by more than 10000 in these 6 s. */
static void control_the_reactor(void) {
  double x[REACTOR_STATES] = {0.01, 0, 0.01, 0};
  attn_real sample[REACTOR_STATES];
  attn_real held[REACTOR_INPUTS] = {0, 0};
  int executions = 0;
  for (long long time = 0; time < 6000000000LL; ++executions) {
    const int granted = executions % REACTOR_INTERVALS;
    attn_real input[REACTOR_INPUTS];
    for (int i = 0; i < REACTOR_STATES; ++i) sample[i] = (attn_real)x[i];
    const attn_decision decision = reactor_decide(sample, held, granted, input);
    CHECK(decision.status == ATTN_OK && decision.rate >= 0 && decision.rate < REACTOR_RATES);
    CHECK(REACTOR_RATES == 1 || decision.interval == granted);
    advance_reactor(x, held, REACTOR_DELAY_NS);
    for (int i = 0; i < REACTOR_INPUTS; ++i) held[i] = input[i];
    advance_reactor(x, held, reactor_intervals_ns[decision.interval] - REACTOR_DELAY_NS);
    time += reactor_intervals_ns[decision.interval];
  }
  CHECK(largest(sample, REACTOR_STATES) < (attn_real)1e-4);
  CHECK(REACTOR_RATES > 1 || executions < 20); /* MAC waits far longer than its shortest interval */
}

static void meet_every_status(void) {
  const attn_real rest[REACTOR_STATES] = {0, 0, 0, 0};
  const attn_real near[REACTOR_STATES] = {0.125, 0, 0.125, 0};
  const attn_real far[REACTOR_STATES] = {1000, 0, 1000, 0};
  attn_real input[REACTOR_INPUTS];
  attn_real in_place[REACTOR_INPUTS] = {0, 0};

  const attn_decision full = reactor_decide_within(near, rest, 0, REACTOR_ITERATION_LIMIT, 0, input);
  const attn_work work = full.work;
  CHECK(full.status == ATTN_OK && work.solves > 0 && work.iterations > 0 && work.states_prepared == 1);
  CHECK(work.rows_prepared > 0 && work.rows_checked > 0 && work.rows_solved > 0 && work.rows_iterated > 0);
  CHECK(reactor_decide(near, in_place, 0, in_place).interval == full.interval);
  CHECK(in_place[0] == input[0] && in_place[1] == input[1]);

  const attn_decision hurried = reactor_decide_within(near, rest, 0, 1, 2, input);
  CHECK(hurried.status == ATTN_LIMITED && hurried.work.iterations == 0 && largest(input, REACTOR_INPUTS) > 0);
  CHECK(reactor_decide(rest, rest, 0, input).status == ATTN_AT_REST && largest(input, REACTOR_INPUTS) == 0);

  const attn_status status = reactor_decide(far, rest, 0, input).status;
#ifdef SATURATED
  CHECK(status == ATTN_INFEASIBLE && largest(input, REACTOR_INPUTS) <= 1);
#else
  CHECK(status == ATTN_OK && largest(input, REACTOR_INPUTS) > 1);
#endif
}

/* A solver of the firmware's own, for one input and one slab whose middle lies in the box. */
static attn_answer solve_one_slab(void* self, const attn_query* query, attn_real* u) {
  const attn_goal goal = query->goal;
  ++*(int*)self;
  CHECK(goal == ATTN_CENTER && query->inputs == 1 && query->rows == 1 && query->stride == 1);
  CHECK(query->iteration_limit > 0 && !query->warm && query->limits[0] > 0);
  u[0] = -query->offsets[0] / query->normals[0];
  const attn_outcome outcome = attn_abs(u[0]) <= query->bounds[0] ? ATTN_SOLVED : ATTN_GAVE_UP;
  const attn_answer answer = {.outcome = outcome, .iterations = 1, .conflict_rows = 0};
  return answer;
}

/* dx/dt = u is to halve in 1 s. The middle of the inputs that do so is u = -x. */
static void decide_with_own_tables(void) {
  static const attn_real one[] = {1};
  static const attn_real no_delay[] = {1, 0};
  static const attn_real ones[] = {1, 1};
  static const attn_real half[] = {0.5};
  static const attn_real no_limit[] = {ATTN_LARGEST};
  static const attn_real safe_gain[] = {-0.75};
  const attn_selection selection = ATTN_SELECT_CENTER;
  const attn_law law = {.states = 1,
                        .inputs = 1,
                        .faces = 1,
                        .intervals = 1,
                        .rates = 1,
                        .anytime = 0,
                        .selection = selection,
                        .beta = 2,
                        .rounding = ATTN_EPSILON,
                        .rest_level = ATTN_EPSILON,
                        .prediction = no_delay,
                        .lyapunov = one,
                        .scales = one,
                        .normals = one,
                        .drifts = one,
                        .decays = half,
                        .sensitivity = ones,
                        .saturation = no_limit,
                        .safe_gain = safe_gain,
                        .transitions = ones};
  const attn_real sample = 4;
  const attn_real held = 0;
  const attn_request request = {.sample = &sample, .held = &held, .granted = 0, .allowance = 10, .solve_charge = 0};
  int calls = 0;
  const attn_solver solver = {.self = &calls, .solve = solve_one_slab};
  attn_real workspace[ATTN_LAW_WORKSPACE(1, 1, 1, 1)];
  attn_real input = 0;
  CHECK(attn_decide(&law, solver, &request, workspace, &input).status == ATTN_OK);
  CHECK(calls > 0 && input == -4);
}

int main(void) {
  check_constants();
  control_the_reactor();
  meet_every_status();
  decide_with_own_tables();
  return faults < 100 ? faults : 100;
}
