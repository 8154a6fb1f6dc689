#include "attn_law.h"

/* The share by which an answer may exceed a limit. The limits leave room for it, or it is far below 1e-6. */
#ifdef ATTN_SINGLE_PRECISION
#define CHECK_TOLERANCE 0.0F
#define INWARD_SHARE 1e-3F
#else
#define CHECK_TOLERANCE 1e-10
#define INWARD_SHARE 1e-7
#endif

/* The feasible sets are nested, like the rungs of a ladder: rung k is interval k for MAC and rate k for AAC. Both laws
 * look for the highest rung that has an input. The problem is homogeneous, so it is posed for |x| = 1. */
typedef struct {
  const attn_law* law;
  attn_search base;
  attn_real size;     /* |x| before normalising */
  attn_real value;    /* V(x) */
  attn_real* x;       /* n */
  attn_real* error;   /* n: a bound on the error of x */
  attn_real* bounds;  /* m */
  attn_real* trial;   /* m */
  attn_real* margins; /* L: what rounding may add to V at each interval */
  attn_real* offsets; /* L p */
  attn_real* limits;  /* L p */
  attn_real* spare;   /* for looking ahead: a state, and the candidate inputs */
} search;

static int rung_count(const search* s) { return s->law->anytime ? s->law->rates : s->law->intervals; }
static int interval_at(const search* s, int rung) { return s->law->anytime ? s->base.request->granted : rung; }
static int rate_at(const search* s, int rung) { return s->law->anytime ? rung : 0; }

static void predict(search* s) {
  const attn_law* law = s->law;
  const int n = law->states;
  for (int i = 0; i < n; ++i) s->x[i] = s->error[i] = 0;
  for (int j = 0; j < n + law->inputs; ++j) {
    const attn_real known = j < n ? s->base.request->sample[j] : s->base.request->held[j - n];
    for (int i = 0; i < n; ++i) {
      const attn_real term = law->prediction[j * n + i] * known;
      s->x[i] += term;
      s->error[i] += attn_abs(term);
    }
  }
}

/* Normalises x and computes all that depends on it. Returns 0 if x is zero or not finite. */
static int prepare(search* s) {
  const attn_law* law = s->law;
  const int n = law->states;
  const int levels = interval_at(s, rung_count(s) - 1) + 1;
  s->base.work.states_prepared += 1;
  s->size = attn_norm(s->x, n);
  if (!(s->size > 0 && s->size <= ATTN_LARGEST)) return 0;
  for (int i = 0; i < n; ++i) {
    s->x[i] /= s->size;
    s->error[i] = s->error[i] / s->size * law->rounding;
  }
  const attn_real beta = law->beta * (1 - law->rounding);
  for (int j = 0; j < law->inputs; ++j) {
    s->bounds[j] = beta * s->size > law->saturation[j] ? law->saturation[j] / s->size : beta;
  }
  attn_multiply(law->lyapunov, law->faces, law->faces, n, s->x, s->offsets);
  s->value = attn_norm(s->offsets, law->faces);
  attn_multiply(law->drifts, s->base.query.stride, levels * law->faces, n, s->x, s->offsets);

  const attn_real input_error = law->rounding * attn_norm(s->bounds, law->inputs);
  attn_multiply(law->sensitivity, law->intervals, levels, n, s->error, s->margins);
  attn_multiply_add(law->sensitivity + n * law->intervals, law->intervals, levels, 1, &input_error, s->margins);

  s->base.query.warm = 0;
  s->base.work.rows_prepared += (levels + 1) * law->faces + levels;
  return 1;
}

/* The decay condition at every interval up to `interval`. */
static void pose(search* s, int interval, int rate) {
  const attn_law* law = s->law;
  int row = 0;
  for (int level = 0; level <= interval; ++level) {
    const attn_real radius = law->decays[rate * law->intervals + level] * s->value - s->margins[level];
    for (int face = 0; face < law->faces; ++face, ++row) s->limits[row] = radius * law->scales[row];
  }
  s->base.query.rows = row;
}

static void pose_rung(search* s, int rung) { pose(s, interval_at(s, rung), rate_at(s, rung)); }

static attn_real row_value(const search* s, int row, const attn_real* u) {
  attn_real value = s->offsets[row];
  for (int j = 0; j < s->law->inputs; ++j) value += s->law->normals[j * s->base.query.stride + row] * u[j];
  return value;
}

/* Moves u into the box, and says whether it then meets every row that is posed. No solver is trusted without it. */
static int admit(search* s, attn_real* u) {
  s->base.work.rows_checked += s->base.query.rows;
  for (int j = 0; j < s->law->inputs; ++j) u[j] = attn_max(-s->bounds[j], attn_min(u[j], s->bounds[j]));
  for (int row = 0; row < s->base.query.rows; ++row) {
    if (!(attn_abs(row_value(s, row, u)) <= s->limits[row] * (1 + CHECK_TOLERANCE))) return 0;
  }
  return 1;
}

static attn_answer solve(search* s, attn_goal goal) { return attn_solve(&s->base, goal, s->trial); }

/* Leaves the rung's center in s->trial and returns rung + 1, if it has an input. If not, returns the lowest rung that
 * is now known to have none. */
static int probe(search* s, int rung) {
  pose_rung(s, rung);
  const attn_answer answer = solve(s, ATTN_CENTER);
  if (answer.outcome == ATTN_SOLVED) {
    if (admit(s, s->trial)) return rung + 1;
    s->base.query.warm = 0;
  }
  return answer.outcome == ATTN_EMPTY && !s->law->anytime ? (answer.conflict_rows - 1) / s->law->faces : rung;
}

/* Bisects for the highest rung that has an input, and writes its center to u. Returns -1 if there is none. */
static int climb(search* s, attn_real* u) {
  int reached = -1;
  for (int too_high = rung_count(s); too_high - reached > 1;) {
    const int rung = (reached + too_high + 1) / 2;
    const int result = probe(s, rung);
    if (result > rung) {
      reached = rung;
      attn_copy(s->trial, s->law->inputs, u);
    } else {
      too_high = result;
    }
  }
  return reached;
}

/* Walks from the center along one of a fixed fan of directions, a fixed share of the way to the boundary. */
static void cast_ray(search* s, int ray, const attn_real* center, attn_real* u) {
  static const signed char fan[8][2] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, -1}, {1, -1}, {-1, 1}};
  const int m = s->law->inputs;
  const int directions = m == 1 ? 2 : m == 2 ? 8 : 16;
  for (int j = 0; j < m; ++j)
    u[j] = m <= 2 ? fan[ray % directions][j]
                  : (attn_real)(1 - 2 * (((ray * 0x9E37 + 0x79B9) * (2 * j + 1) >> 7 ^ ray) & 1));

  attn_real length = ATTN_LARGEST;
  for (int j = 0; j < m; ++j) {
    if (u[j] != 0) length = attn_min(length, s->bounds[j] - u[j] * center[j]);
  }
  for (int row = 0; row < s->base.query.rows; ++row) {
    attn_real slope = 0;
    for (int j = 0; j < m; ++j) slope += s->law->normals[j * s->base.query.stride + row] * u[j];
    const attn_real value = row_value(s, row, center);
    const attn_real room = s->limits[row] - (slope > 0 ? value : -value);
    if (room < length * attn_abs(slope) && slope != 0) length = room / attn_abs(slope);
  }
  s->base.work.rows_checked += s->base.query.rows;
  length *= (attn_real)(ray < directions ? 0.95 : 0.5);
  for (int j = 0; j < m; ++j) u[j] = center[j] + length * u[j];
  if (!admit(s, u)) attn_copy(center, m, u);
}

/* Replaces the center u by the candidate after which the next decision can climb highest. */
static void select_by_lookahead(search* s, int rung, attn_real* u) {
  const attn_law* law = s->law;
  const int n = law->states;
  const int m = law->inputs;
  const int top = rung_count(s) - 1;
  const attn_real* transition = law->transitions + interval_at(s, rung) * n * (n + m);
  const attn_real size = s->size;
  attn_real* const drift = s->spare;
  attn_real* const candidates = drift + n;
  attn_multiply(transition, n, n, n, s->x, drift);
  pose_rung(s, rung);
  attn_copy(u, m, candidates);
  for (int ray = 0; ray < ATTN_LOOKAHEAD_RAYS(m); ++ray) cast_ray(s, ray, candidates, candidates + (ray + 1) * m);

  for (int best = -1, k = 0;
       k <= ATTN_LOOKAHEAD_RAYS(m) && best < top && s->base.allowance > s->base.request->solve_charge; ++k) {
    const attn_real* candidate = candidates + k * m;
    attn_copy(drift, n, s->x);
    attn_multiply_add(transition + n * n, n, n, m, candidate, s->x);
    for (int i = 0; i < n; ++i) s->error[i] = attn_abs(s->x[i] *= size);
    const int before = best;
    /* The center often reaches the top, which one solve then settles. */
    if (!prepare(s) || (k == 0 && probe(s, top) > top)) best = top;
    while (best < top && probe(s, best + 1) > best + 1) ++best;
    if (best > before) attn_copy(candidate, m, u);
  }
}

/* Replaces the center u by the smallest input, drawn a hair towards the center so that rounding leaves it inside. */
static void select_smallest(search* s, int rung, attn_real* u) {
  pose_rung(s, rung);
  if (solve(s, ATTN_SMALLEST).outcome != ATTN_SOLVED) return;
  for (int j = 0; j < s->law->inputs; ++j) s->trial[j] += INWARD_SHARE * (u[j] - s->trial[j]);
  if (admit(s, s->trial)) attn_copy(s->trial, s->law->inputs, u);
}

/* Finds an input when the search has none. Returns whether it meets the lowest rung after all, as it does when only
 * the allowance or the margins for rounding stood in the way. */
static int fall_back(search* s, attn_real* u) {
  const attn_law* law = s->law;
  for (int level = 0; level <= interval_at(s, 0); ++level) s->margins[level] = 0;
  pose_rung(s, 0);
  attn_multiply(law->safe_gain, law->inputs, law->inputs, law->states, s->x, u);
  if (admit(s, u)) return 1;

  s->base.query.warm = 0;
  if (solve(s, ATTN_LEAST_BAD).outcome != ATTN_SOLVED) return 0;
  attn_copy(s->trial, law->inputs, u);
  if (admit(s, u)) return 1;
  if (interval_at(s, 0) == 0) return 0;

  pose(s, 0, 0);
  s->base.query.warm = 0;
  if (solve(s, ATTN_LEAST_BAD).outcome == ATTN_SOLVED) attn_copy(s->trial, law->inputs, u);
  (void)admit(s, u);
  return 0;
}

static search begin(const attn_law* law, attn_solver solver, const attn_request* request, attn_real* workspace) {
  const int rows = law->intervals * law->faces;
  search s = ATTN_ZEROED;
  s.law = law;
  s.base.solver = solver;
  s.base.request = request;
  s.base.allowance = request->allowance;
  s.x = workspace;
  s.error = s.x + law->states;
  s.bounds = s.error + law->states;
  s.trial = s.bounds + law->inputs;
  s.margins = s.trial + law->inputs;
  s.offsets = s.margins + law->intervals;
  s.limits = s.offsets + rows;
  s.spare = s.limits + rows;
  s.base.query.inputs = law->inputs;
  s.base.query.stride = rows;
  s.base.query.normals = law->normals;
  s.base.query.offsets = s.offsets;
  s.base.query.limits = s.limits;
  s.base.query.bounds = s.bounds;
  return s;
}

ATTN_SHARED ATTN_HOT attn_decision attn_decide(const attn_law* law, attn_solver solver, const attn_request* request,
                                               attn_real* workspace, attn_real* u) {
  search s = begin(law, solver, request, workspace);
  attn_decision decision = {ATTN_OK, 0, 0, ATTN_ZEROED};
  int rung = rung_count(&s) - 1;
  int kept = 1;

  predict(&s);
  const int posed = prepare(&s);
  const attn_real size = s.size;
  if (posed) {
    rung = climb(&s, u);
    if (rung < 0) {
      rung = 0;
      kept = fall_back(&s, u);
    } else if (law->selection == ATTN_SELECT_MIN_INPUT) {
      select_smallest(&s, rung, u);
    } else if (law->selection == ATTN_SELECT_LOOKAHEAD) {
      select_by_lookahead(&s, rung, u);
    }
  } else {
    kept = size == 0;
  }
  for (int j = 0; j < law->inputs; ++j) u[j] = posed ? u[j] * size : 0;

  if (kept) {
    decision.interval = interval_at(&s, rung);
    decision.rate = rate_at(&s, rung);
  }
  if (s.base.cut_short) decision.status = ATTN_LIMITED;
  if (!kept) decision.status = size <= ATTN_LARGEST ? ATTN_INFEASIBLE : ATTN_NOT_FINITE;
  if (size < law->rest_level) decision.status = ATTN_AT_REST;
  decision.work = s.base.work;
  return decision;
}
