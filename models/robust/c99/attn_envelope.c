#include "attn_envelope.h"

/* Rung k is interval k for MAC and rate k for AAC. The lowest has the linear gain, and needs no program. The problem
 * is homogeneous, so it is posed for an envelope of 1. */
typedef struct {
  const attn_envelope_law* law;
  attn_search base;
  int loaded;           /* the interval whose rows are in `offsets` and `margins` */
  attn_real least_room; /* the smallest envelope that the rows apply to */
  attn_real* z;         /* n + m */
  attn_real* sizes;     /* n + m: |z| */
  attn_real* x;         /* n: as predicted */
  attn_real* bounds;    /* m */
  attn_real* linear;    /* m: the interval's gain times z */
  attn_real* trial;     /* m */
  attn_real* departure; /* m: |v| */
  attn_real* offsets;   /* widest */
  attn_real* margins;   /* widest */
  attn_real* limits;    /* widest */
} envelope_search;

static void apply_gain(const envelope_search* s, int interval, attn_real* u) {
  const int m = s->law->inputs;
  const int columns = s->law->states + m;
  attn_multiply(s->law->gains + interval * m * columns, m, m, columns, s->z, u);
}

static void load_rows(envelope_search* s, int interval) {
  const attn_envelope_law* law = s->law;
  const int first = (int)law->first_rows[interval];
  const int rows = (int)law->first_rows[interval + 1] - first;
  const int columns = law->states + law->inputs;
  s->loaded = interval;
  s->base.query.rows = rows;
  s->base.query.normals = law->normals + first;
  s->base.query.warm = 0;
  s->base.work.rows_prepared += ATTN_ENVELOPE_PRODUCTS(law->states, law->inputs, rows);
  attn_multiply(law->drifts + first, law->rows, rows, columns, s->z, s->offsets);
  attn_multiply(law->radii + first, law->rows, rows, columns, s->sizes, s->margins);
  apply_gain(s, interval, s->linear);
}

/* Moves s->trial into the box, and says whether it then meets every row, with what the program left out: the radius of
 * v. The promise rests on this check, and not on the solver. */
static int admit_trial(envelope_search* s) {
  const attn_envelope_law* law = s->law;
  const attn_query* query = &s->base.query;
  const attn_real* radii = law->radii + (law->states + law->inputs) * law->rows + (int)law->first_rows[s->loaded];
  attn_clamp(s->trial, s->bounds, law->inputs);
  for (int j = 0; j < law->inputs; ++j) s->departure[j] = attn_abs(s->trial[j] - s->linear[j]);
  s->base.work.rows_checked += 2 * query->rows;
  for (int row = 0; row < query->rows; ++row) {
    attn_real value = s->offsets[row];
    attn_real limit = s->limits[row];
    for (int j = 0; j < law->inputs; ++j) {
      value += query->normals[j * law->rows + row] * s->trial[j];
      limit -= radii[j * law->rows + row] * s->departure[j];
    }
    if (!(attn_abs(value) <= limit)) return 0;
  }
  return 1;
}

/* The first row tends to be the widest. Where its radius alone fills the room, the others need no look. */
static int has_room_for_first_row(const envelope_search* s, int interval, attn_real room) {
  const attn_envelope_law* law = s->law;
  const int first = (int)law->first_rows[interval];
  attn_real margin = 0;
  for (int j = 0; j < law->states + law->inputs; ++j) margin += law->radii[j * law->rows + first] * s->sizes[j];
  return margin < room * law->scales[first];
}

/* Whether the rung has an input, which is then in s->trial. */
static int try_rung(envelope_search* s, int rung) {
  const attn_envelope_law* law = s->law;
  const int interval = law->anytime ? s->base.request->granted : rung;
  const attn_real room = law->anytime ? law->decays[rung * law->intervals + interval] / law->decays[interval] : 1;
  if (room < s->least_room || law->first_rows[interval] == law->first_rows[interval + 1]) return 0;
  if (!has_room_for_first_row(s, interval, room)) return 0;
  if (interval != s->loaded) load_rows(s, interval);
  const attn_real* scales = law->scales + (int)law->first_rows[interval];
  for (int row = 0; row < s->base.query.rows; ++row) {
    s->limits[row] = room * scales[row] - s->margins[row];
    if (!(s->limits[row] > 0)) return 0;
  }
  if (attn_solve(&s->base, ATTN_CENTER, s->trial).outcome != ATTN_SOLVED) return 0;
  if (admit_trial(s)) return 1;
  /* Nearer the linear gain, less is uncertain. */
  for (int j = 0; j < law->inputs; ++j) s->trial[j] = (s->trial[j] + s->linear[j]) / 2;
  return admit_trial(s);
}

/* Bisects for a rung that has an input while the next has none, and writes that input to u. */
static int climb_rungs(envelope_search* s, attn_real* u) {
  int reached = 0;
  for (int too_high = s->law->anytime ? s->law->rates : s->law->intervals; too_high - reached > 1;) {
    const int rung = (reached + too_high) / 2;
    if (try_rung(s, rung)) {
      reached = rung;
      attn_copy(s->trial, s->law->inputs, u);
    } else {
      too_high = rung;
    }
  }
  return reached;
}

static void pose_state(envelope_search* s, attn_real envelope) {
  const attn_envelope_law* law = s->law;
  const int n = law->states;
  const int m = law->inputs;
  for (int j = 0; j < n + m; ++j) s->sizes[j] = attn_abs(s->z[j] /= envelope);
  s->least_room = attn_max(law->state_weight * attn_norm(s->z, n), law->held_weight * attn_norm(s->z + n, m));
  attn_multiply(law->prediction, n, n, n + m, s->z, s->x);
  const attn_real bound = law->beta * attn_norm(s->x, n);
  for (int j = 0; j < m; ++j)
    s->bounds[j] = bound * envelope > law->saturation[j] ? law->saturation[j] / envelope : bound;
  s->base.work.states_prepared = 1;
  s->base.work.rows_prepared = ATTN_ENVELOPE_PRODUCTS(n, m, 0);
}

static envelope_search begin_search(const attn_envelope_law* law, attn_solver solver, const attn_request* request,
                                    attn_real* workspace) {
  const int n = law->states;
  const int m = law->inputs;
  envelope_search s = ATTN_ZEROED;
  s.law = law;
  s.loaded = -1;
  s.z = workspace;
  s.sizes = s.z + n + m;
  s.x = s.sizes + n + m;
  s.bounds = s.x + n;
  s.linear = s.bounds + m;
  s.trial = s.linear + m;
  s.departure = s.trial + m;
  s.offsets = s.departure + m;
  s.margins = s.offsets + law->widest;
  s.limits = s.margins + law->widest;
  s.base.solver = solver;
  s.base.request = request;
  s.base.allowance = request->allowance;
  s.base.query.inputs = m;
  s.base.query.stride = law->rows;
  s.base.query.offsets = s.offsets;
  s.base.query.limits = s.limits;
  s.base.query.bounds = s.bounds;
  attn_copy(request->sample, n, s.z);
  attn_copy(request->held, m, s.z + n);
  return s;
}

ATTN_SHARED ATTN_HOT attn_decision attn_envelope_decide(const attn_envelope_law* law, attn_solver solver,
                                                        const attn_request* request, attn_real* envelope,
                                                        attn_real* workspace, attn_real* u) {
  const int n = law->states;
  const int m = law->inputs;
  envelope_search s = begin_search(law, solver, request, workspace);
  attn_decision decision = {ATTN_OK, law->anytime ? request->granted : 0, 0, ATTN_ZEROED};
  const attn_real state = attn_norm(s.z, n);
  const attn_real size =
      attn_renewed_envelope(*envelope, state, law->state_gain * state + law->held_gain * attn_norm(s.z + n, m));
  const int is_finite = attn_all_finite(s.z, n + m) && size <= ATTN_LARGEST;
  if (!is_finite || size == 0) {
    for (int j = 0; j < m; ++j) u[j] = 0;
    decision.status = is_finite ? ATTN_AT_REST : ATTN_NOT_FINITE;
    if (!is_finite || !law->anytime) decision.interval = is_finite ? law->intervals - 1 : 0;
    *envelope = 0;
    return decision;
  }

  pose_state(&s, size);
  apply_gain(&s, decision.interval, u);
  *(law->anytime ? &decision.rate : &decision.interval) = climb_rungs(&s, u);
  if (s.base.cut_short) decision.status = ATTN_LIMITED;
  for (int j = 0; j < m; ++j) {
    u[j] *= size;
    if (attn_abs(u[j]) > law->saturation[j] * (1 + 4 * ATTN_EPSILON)) decision.status = ATTN_INFEASIBLE;
  }
  attn_clamp(u, law->saturation, m);
  if (size < law->rest_level) decision.status = ATTN_AT_REST;
  *envelope = size * law->decays[decision.rate * law->intervals + decision.interval];
  decision.work = s.base.work;
  return decision;
}
