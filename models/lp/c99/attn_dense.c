#include "attn_dense.h"

#ifdef ATTN_SINGLE_PRECISION
#define OPTIMALITY_TOLERANCE 1e-4F
#define TIE_BREAK 1e-6F
#else
#define OPTIMALITY_TOLERANCE 1e-10
#define TIE_BREAK 1e-12
#endif

/* Constraints are numbered 2 k for the upper side and 2 k + 1 for the lower, where k counts the inputs' bounds and then
 * the rows. The first basis also has a cap on t. */
#define CAP (-1)
#define NONE (-2)

/* The variables are z = (u, t). Moving z along edge k raises basis constraint k by one and keeps the others tight, so
 * the edges are the columns of the basis' inverse, and their t entries are the multipliers. */
typedef struct {
  const attn_query* query;
  attn_real box_weight; /* of t in the bounds */
  int* members;         /* m + 1 */
  attn_real* edges;     /* m + 1 by m + 1 */
  attn_real* z;         /* m + 1 */
  attn_real* normal;    /* m + 1: of the entering constraint */
  attn_real* slopes;    /* m + 1: of that constraint along each edge */
  attn_real* excess;    /* rows */
} simplex;

ATTN_INLINE attn_real cap_on_t(const attn_query* query, int m) {
  attn_real cap = query->bounds[0];
  for (int j = 1; j < m; ++j) cap = attn_min(cap, query->bounds[j]);
  return query->goal == ATTN_LEAST_BAD ? 1 : cap;
}

ATTN_INLINE attn_real right_side(const attn_query* query, int m, int constraint) {
  if (constraint == CAP) return cap_on_t(query, m);
  const int row = constraint / 2 - m;
  if (row < 0) return query->bounds[constraint / 2];
  return query->limits[row] + (constraint % 2 ? query->offsets[row] : -query->offsets[row]);
}

ATTN_INLINE void start_cold(simplex* s, int m) {
  for (int k = 0; k <= m; ++k) {
    s->members[k] = k < m ? 2 * k : CAP;
    for (int j = 0; j <= m; ++j) s->edges[k * (m + 1) + j] = j == k ? 1 : k == m ? -s->box_weight : 0;
  }
}

ATTN_INLINE void copy_basis(const int* members, const attn_real* edges, int m, int* to_members, attn_real* to_edges) {
  for (int k = 0; k <= m; ++k) to_members[k] = members[k];
  for (int k = 0; k < (m + 1) * (m + 1); ++k) to_edges[k] = edges[k];
}

ATTN_INLINE void move_to_vertex(simplex* s, int m) {
  for (int j = 0; j <= m; ++j) s->z[j] = 0;
  for (int k = 0; k <= m; ++k) {
    const attn_real side = right_side(s->query, m, s->members[k]);
    for (int j = 0; j <= m; ++j) s->z[j] += side * s->edges[k * (m + 1) + j];
  }
}

/* Fills in how far each row is beyond its limit, and returns the largest. This is where the time goes. */
ATTN_INLINE attn_real scan_rows(const attn_query* query, int m, const attn_real* ATTN_RESTRICT u, attn_real stretch,
                                attn_real* ATTN_RESTRICT excess) {
  const attn_real* ATTN_RESTRICT normals = query->normals;
  const attn_real* ATTN_RESTRICT offsets = query->offsets;
  const attn_real* ATTN_RESTRICT limits = query->limits;
  const int rows = query->rows;
  const int stride = query->stride;
  attn_real largest = -ATTN_LARGEST;
  for (int i = 0; i < rows; ++i) {
    attn_real value = offsets[i];
    for (int j = 0; j < m; ++j) value += normals[j * stride + i] * u[j];
    excess[i] = attn_abs(value) - stretch * limits[i];
    largest = attn_max(largest, excess[i]);
  }
  return attn_as_stored(largest); /* so that it can be found again in `excess` */
}

/* The most violated constraint, or NONE. Under Bland's rule, which cannot cycle, the first violated one instead. */
ATTN_INLINE int choose_entering(simplex* s, int m, int bland) {
  const attn_query* query = s->query;
  const attn_real t = s->z[m];
  attn_real size = attn_abs(t);
  for (int j = 0; j < m; ++j) size += attn_abs(s->z[j]);
  attn_real worst = 4 * ATTN_EPSILON * size + (query->goal == ATTN_CENTER ? OPTIMALITY_TOLERANCE * t : 0);

  int entering = NONE;
  for (int j = 0; j < m && !(bland && entering != NONE); ++j) {
    const attn_real violation = attn_abs(s->z[j]) + s->box_weight * t - query->bounds[j] * (1 + 4 * ATTN_EPSILON);
    if (violation > worst) {
      worst = violation;
      entering = 2 * j + (s->z[j] < 0);
    }
  }
  if (bland && entering != NONE) return entering;

  const attn_real stretch = (query->goal == ATTN_LEAST_BAD ? 1 - t : 1) * (1 + 4 * ATTN_EPSILON);
  const attn_real largest = scan_rows(query, m, s->z, stretch, s->excess);
  const attn_real threshold = query->goal == ATTN_CENTER ? worst - t : worst;
  if (largest <= threshold) return entering;
  int row = query->rows - 1;
  if (bland) {
    for (row = 0; row < query->rows - 1 && s->excess[row] <= threshold;) ++row;
  } else {
    while (row > 0 && s->excess[row] < largest) --row;
  }
  attn_real value = query->offsets[row];
  for (int j = 0; j < m; ++j) value += query->normals[j * query->stride + row] * s->z[j];
  return 2 * (m + row) + (value < 0);
}

/* Sets the constraint's normal, and returns by how much z violates it. */
ATTN_INLINE attn_real load_constraint(simplex* s, int m, int constraint) {
  const attn_query* query = s->query;
  const int row = constraint / 2 - m;
  const attn_real sign = (attn_real)(1 - 2 * (constraint % 2));
  if (row < 0) {
    for (int j = 0; j < m; ++j) s->normal[j] = j == constraint / 2 ? sign : 0;
    s->normal[m] = s->box_weight;
  } else {
    for (int j = 0; j < m; ++j) s->normal[j] = sign * query->normals[j * query->stride + row];
    s->normal[m] = query->goal == ATTN_CENTER ? 1 : query->goal == ATTN_SMALLEST ? 0 : query->limits[row];
  }
  attn_real violation = -right_side(query, m, constraint);
  for (int j = 0; j <= m; ++j) violation += s->normal[j] * s->z[j];
  return violation;
}

/* The ratio test: the member whose multiplier reaches zero first. NONE means that the constraints contradict each
 * other. The tie break favours large pivots where multipliers are already zero, as they often are between parallel
 * faces. */
ATTN_INLINE int choose_leaving(simplex* s, int m, int bland) {
  int leaving = NONE;
  attn_real best_multiplier = 1;
  attn_real best_slope = 0;
  for (int k = 0; k <= m; ++k) {
    const attn_real* edge = s->edges + k * (m + 1);
    attn_real slope = 0;
    attn_real size = 0;
    for (int j = 0; j <= m; ++j) {
      slope += s->normal[j] * edge[j];
      size += attn_abs(s->normal[j] * edge[j]);
    }
    s->slopes[k] = slope;
    if (slope <= 256 * ATTN_EPSILON * size || slope <= TIE_BREAK) continue;
    const attn_real multiplier = bland ? (edge[m] > TIE_BREAK ? edge[m] : 0) : attn_max(edge[m], 0) + TIE_BREAK;
    const attn_real gain = best_multiplier * slope - multiplier * best_slope;
    if (gain > 0 || (bland && gain == 0 && leaving != NONE && s->members[k] < s->members[leaving])) {
      leaving = k;
      best_multiplier = multiplier;
      best_slope = slope;
    }
  }
  return leaving;
}

ATTN_INLINE void pivot(simplex* s, int m, int leaving, attn_real violation) {
  attn_real* ATTN_RESTRICT edge = s->normal; /* whose work is done */
  const attn_real inverse = 1 / s->slopes[leaving];
  for (int j = 0; j <= m; ++j) edge[j] = s->edges[leaving * (m + 1) + j] * inverse;
  for (int k = 0; k <= m; ++k) {
    for (int j = 0; j <= m; ++j) s->edges[k * (m + 1) + j] -= s->slopes[k] * edge[j];
  }
  for (int j = 0; j <= m; ++j) {
    s->edges[leaving * (m + 1) + j] = edge[j];
    s->z[j] -= violation * edge[j];
  }
}

/* The basis alone proves that t is negative. */
ATTN_INLINE int rows_in_basis(const simplex* s, int m) {
  int last = 2 * m;
  for (int k = 0; k <= m; ++k) last = s->members[k] > last ? s->members[k] : last;
  return last / 2 - m + 1;
}

ATTN_INLINE attn_answer iterate(simplex* s, int m) {
  const attn_query* query = s->query;
  attn_answer answer = {ATTN_EMPTY, 0, query->rows};
  attn_real record = s->z[m]; /* t after the last step that lowered it by more than rounding can */
  for (int stalled = 0;; ++answer.iterations) {
    const attn_real t = s->z[m];
    if (t < 0 && query->goal != ATTN_LEAST_BAD) {
      answer.conflict_rows = rows_in_basis(s, m);
      return answer;
    }
    const int bland = stalled > 4 * (m + 1);
    const int entering = choose_entering(s, m, bland);
    if (entering == NONE || answer.iterations >= query->iteration_limit) {
      answer.outcome = entering == NONE ? ATTN_SOLVED : ATTN_GAVE_UP;
      return answer;
    }
    const attn_real violation = load_constraint(s, m, entering);
    const int leaving = choose_leaving(s, m, bland);
    if (leaving == NONE) {
      answer.outcome = query->goal == ATTN_SMALLEST ? ATTN_EMPTY : ATTN_GAVE_UP; /* else t can always give way */
      return answer;
    }
    pivot(s, m, leaving, violation);
    s->members[leaving] = entering;
    stalled = s->z[m] < record - OPTIMALITY_TOLERANCE * attn_abs(record) ? 0 : stalled + 1;
    if (stalled == 0) record = s->z[m];
  }
}

ATTN_INLINE attn_answer solve_with(const attn_dense* memory, const attn_query* query, int m, attn_real* u) {
  int* const kept_members = memory->ints + m + 1;
  attn_real* const kept_edges = memory->reals + (m + 1) * (m + 1);
  simplex s = ATTN_ZEROED;
  s.query = query;
  s.box_weight = query->goal == ATTN_LEAST_BAD ? 0 : 1;
  s.members = memory->ints;
  s.edges = memory->reals;
  s.z = kept_edges + (m + 1) * (m + 1);
  s.normal = s.z + m + 1;
  s.slopes = s.normal + m + 1;
  s.excess = s.slopes + m + 1;

  if (query->warm) {
    copy_basis(kept_members, kept_edges, m, s.members, s.edges);
  } else {
    start_cold(&s, m);
  }
  move_to_vertex(&s, m);
  const attn_answer answer = iterate(&s, m);
  if (answer.outcome == ATTN_SOLVED) {
    copy_basis(s.members, s.edges, m, kept_members, kept_edges);
    for (int j = 0; j < m; ++j) u[j] = s.z[j];
  }
  return answer;
}

ATTN_SHARED ATTN_HOT attn_answer attn_dense_solve(void* self, const attn_query* query, attn_real* u) {
  const attn_dense* memory = (const attn_dense*)self;
#ifdef ATTN_FAVOUR_SPEED
  /* With the number of inputs known, the compiler unrolls the short loops and vectorises the scan. */
  switch (query->inputs) {
    case 1:
      return solve_with(memory, query, 1, u);
    case 2:
      return solve_with(memory, query, 2, u);
    case 3:
      return solve_with(memory, query, 3, u);
    case 4:
      return solve_with(memory, query, 4, u);
    case 5:
      return solve_with(memory, query, 5, u);
    case 6:
      return solve_with(memory, query, 6, u);
    default:
      break;
  }
#endif
  return solve_with(memory, query, query->inputs, u);
}
