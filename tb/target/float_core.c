/* The controller core once more, in float, to record what an export in float must decide. */
#define ATTN_SINGLE_PRECISION
#include "attn_real.h"
#undef ATTN_LINK_NAME
#define ATTN_LINK_NAME(function) function##_with_floats
#include "attn_dense.c"
#include "attn_law.c"

/* Only types that do not depend on attn_real cross this boundary. The arrays are in the order of attn_law. */
attn_decision attensim_decide_in_float(const int sizes[7], const float scalars[3], const float* const tables[10],
                                       const float* sample, const float* held, int granted, int allowance,
                                       float* memory, int* ints, float* u) {
  const attn_law law = {sizes[0],   sizes[1],   sizes[2],   sizes[3],  sizes[4],  sizes[5],  (attn_selection)sizes[6],
                        scalars[0], scalars[1], scalars[2], tables[0], tables[1], tables[2], tables[3],
                        tables[4],  tables[5],  tables[6],  tables[7], tables[8], tables[9]};
  attn_dense dense = {memory + ATTN_LAW_WORKSPACE(law.states, law.inputs, law.faces, law.intervals), ints};
  const attn_solver solver = {&dense, attn_dense_solve};
  const attn_request request = {sample, held, granted, allowance, 0};
  return attn_decide(&law, solver, &request, memory, u);
}
