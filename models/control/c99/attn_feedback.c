#include "attn_feedback.h"

/* |M| sizes */
static void multiply_magnitudes(const attn_real* matrix, int rows, int columns, const attn_real* sizes, attn_real* y) {
  for (int i = 0; i < rows; ++i) y[i] = 0;
  for (int j = 0; j < columns; ++j) {
    for (int i = 0; i < rows; ++i) y[i] += attn_abs(matrix[j * rows + i] * sizes[j]);
  }
}

/* `z` is the predicted state and the new input, and `errors` what rounding may have added to them. */
static void look_ahead(const attn_feedback_law* law, const attn_real* z, const attn_real* errors, attn_real* faces,
                       attn_decision* decision) {
  const int p = law->faces;
  const int columns = law->states + law->inputs;
  const attn_real tolerance = 1 + attn_max((attn_real)1e-10, (attn_real)columns * ATTN_EPSILON);
  attn_multiply(law->lyapunov, p, p, law->states, z, faces);
  const attn_real value = attn_norm(faces, p);
  multiply_magnitudes(law->lyapunov, p, law->states, errors, faces);
  const attn_real value_error = attn_norm(faces, p);

  for (int level = 0; level < law->intervals; ++level) {
    const attn_real* ahead = law->ahead + level * p * columns;
    const attn_real decay = law->decays[level];
    attn_multiply(ahead, p, p, columns, z, faces);
    const attn_real reached = attn_norm(faces, p);
    multiply_magnitudes(ahead, p, columns, errors, faces);
    decision->work.rows_prepared += p;
    if (level == 0 && reached > decay * value * tolerance && decision->status == ATTN_OK)
      decision->status = ATTN_INFEASIBLE;
    if (reached + (attn_norm(faces, p) + decay * value_error) > decay * value) break;
    decision->interval = level;
  }
}

ATTN_SHARED attn_decision attn_feedback_decide(const attn_feedback_law* law, const attn_request* request,
                                               attn_real* workspace, attn_real* u) {
  const int n = law->states;
  const int m = law->inputs;
  attn_real* z = workspace;
  attn_real* errors = z + n + m;
  attn_real* driven = errors + n + m;
  attn_decision decision = {ATTN_OK, 0, 0, ATTN_ZEROED};
  decision.work.states_prepared = 1;

  attn_multiply(law->prediction, n, n, n, request->sample, z);
  attn_multiply(law->prediction + n * n, n, n, m, request->held, driven);
  for (int i = 0; i < n; ++i) z[i] += driven[i];
  attn_multiply(law->gain, m, m, n, z, z + n);
  if (!attn_all_finite(z, n + m)) {
    for (int j = 0; j < m; ++j) u[j] = 0;
    decision.status = ATTN_NOT_FINITE;
    return decision;
  }
  attn_clamp(z + n, law->saturation, m);
  if (attn_norm(z, n) < law->rest_level) decision.status = ATTN_AT_REST;

  if (law->faces > 0) {
    multiply_magnitudes(law->prediction, n, n, request->sample, errors);
    attn_copy(z + n, m, errors + n);
    for (int j = 0; j < n + m; ++j) errors[j] *= law->rounding;
    look_ahead(law, z, errors, driven + n, &decision);
  }
  attn_copy(z + n, m, u);
  return decision;
}
