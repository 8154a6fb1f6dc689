/* A discrete linear controller. With v the outputs and then the references: u = C z + D v, and then z = A z + B v. No
 * heap and no I/O. */
#ifndef ATTN_STATE_SPACE_H
#define ATTN_STATE_SPACE_H

#include "attn_law.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  int order; /* of z */
  int inputs;
  int outputs;
  const attn_real* system;     /* [A B; C D], column by column */
  const attn_real* saturation; /* of each input */
} attn_state_space_law;

/* z comes first. Set it to 0 to forget everything. */
#define ATTN_STATE_SPACE_REALS(order, inputs, outputs) (2 * (order) + (inputs) + 2 * (outputs))

/* Anything that is not finite gives an input of 0, and leaves z as it is. */
#define attn_state_space_decide ATTN_LINK_NAME(attn_state_space_decide)
attn_decision attn_state_space_decide(const attn_state_space_law* law, attn_real* reals, const attn_real* outputs,
                                      const attn_real* reference, attn_real* u);

#ifdef __cplusplus
}
#endif

#endif
