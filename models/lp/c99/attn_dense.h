/* A dual simplex method for the programs of attn_lp.h: few variables, many rows, and a fixed matrix.
 *
 * A basis is m + 1 constraints that meet in a vertex at which t is an upper bound. Each iteration swaps in the most
 * violated constraint, which lowers that bound. More rows or other limits leave a basis valid, so each solve of a
 * search goes on from the last one, and an empty set shows as soon as t is negative. */
#ifndef ATTN_DENSE_H
#define ATTN_DENSE_H

#include "attn_lp.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The memory for m inputs and at most r rows. */
#define ATTN_DENSE_REALS(m, r) (2 * ((m) + 1) * ((m) + 2) + (m) + 1 + (r))
#define ATTN_DENSE_INTS(m) (2 * ((m) + 1))

typedef struct {
  attn_real* reals;
  int* ints;
} attn_dense;

/* `self` is an attn_dense. This is the `solve` of an attn_solver. */
#define attn_dense_solve ATTN_LINK_NAME(attn_dense_solve)
attn_answer attn_dense_solve(void* self, const attn_query* query, attn_real* u);

#ifdef __cplusplus
}
#endif

#endif
