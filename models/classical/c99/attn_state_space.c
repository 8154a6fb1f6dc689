#include "attn_state_space.h"

ATTN_SHARED attn_decision attn_state_space_decide(const attn_state_space_law* law, attn_real* reals,
                                                  const attn_real* outputs, const attn_real* reference, attn_real* u) {
  const int rows = law->order + law->inputs;
  const int columns = law->order + 2 * law->outputs;
  attn_real* next = reals + columns;
  attn_decision decision = {ATTN_OK, 0, 0, ATTN_ZEROED};
  attn_copy(outputs, law->outputs, reals + law->order);
  attn_copy(reference, law->outputs, reals + law->order + law->outputs);
  attn_multiply(law->system, rows, rows, columns, reals, next);
  if (!attn_all_finite(next, rows)) {
    for (int j = 0; j < law->inputs; ++j) u[j] = 0;
    decision.status = ATTN_NOT_FINITE;
    return decision;
  }
  attn_copy(next, law->order, reals);
  attn_copy(next + law->order, law->inputs, u);
  attn_clamp(u, law->saturation, law->inputs);
  return decision;
}
