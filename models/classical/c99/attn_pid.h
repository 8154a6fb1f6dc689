/* A PID controller with a filtered derivative, a weighted set-point and anti-windup. No heap and no I/O.
 *
 *     D = memory D + slope (y before - y);   u = kp (b r - y) + I + D;   I += ki_h (r - y)
 *
 * The last is left out where it would drive u further into its saturation. */
#ifndef ATTN_PID_H
#define ATTN_PID_H

#include "attn_law.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  int output; /* which one is y */
  attn_real kp;
  attn_real b;
  attn_real ki_h;   /* ki times the period h */
  attn_real memory; /* tf / (tf + h) */
  attn_real slope;  /* kd / (tf + h) */
  attn_real saturation;
} attn_pid_law;

typedef struct {
  attn_real integral;
  attn_real derivative;
  attn_real y_before;
  int has_started; /* Set it to 0 to forget everything. */
} attn_pid;

/* A y or an r that is not finite gives an input of 0, and leaves the memory as it is. */
#define attn_pid_decide ATTN_LINK_NAME(attn_pid_decide)
attn_decision attn_pid_decide(const attn_pid_law* law, attn_pid* pid, const attn_real* outputs,
                              const attn_real* reference, attn_real* u);

#ifdef __cplusplus
}
#endif

#endif
