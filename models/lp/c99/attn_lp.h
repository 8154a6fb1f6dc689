/* The one kind of linear program that the control laws pose, and the interface of a solver for it.
 *
 * The feasible set is an intersection of slabs inside a box:
 *
 *     |offset[i] + normal[i] . u| <= limit[i]   for i < rows,      |u[j]| <= bound[j]   for j < inputs.
 *
 * The normals are fixed and have at most unit length. Each goal maximises one more variable, t. */
#ifndef ATTN_LP_H
#define ATTN_LP_H

#include "attn_real.h"

typedef enum {
  ATTN_CENTER,   /* t tightens the slabs and the box: the Chebyshev center. The set is empty if t < 0. */
  ATTN_SMALLEST, /* t tightens the box alone: the smallest input, of a set that is not empty. */
  ATTN_LEAST_BAD /* The limits are multiplied by 1 - t. There is always an answer. */
} attn_goal;

typedef struct {
  attn_goal goal;
  int inputs;
  int rows;                 /* how many of the rows apply */
  int stride;               /* how many rows there are */
  const attn_real* normals; /* column by column: normals[j * stride + i] */
  const attn_real* offsets;
  const attn_real* limits;
  const attn_real* bounds;
  int iteration_limit;
  int warm; /* The last query that was solved had this goal and no more rows, so its basis is a valid start. */
} attn_query;

typedef enum {
  ATTN_SOLVED,
  ATTN_EMPTY,
  ATTN_GAVE_UP /* at the iteration limit, or for numerical reasons */
} attn_outcome;

typedef struct {
  attn_outcome outcome;
  int iterations;
  int conflict_rows; /* If the set is empty, this many leading rows already make it so. */
} attn_answer;

typedef struct {
  void* self;
  attn_answer (*solve)(void* self, const attn_query* query, attn_real* u);
} attn_solver;

#endif
