/* Watches on the bound V(x) exp(-rate t) that each command starts: the event trigger and the guard. */
#ifndef ATTN_DECAY_WATCH_H
#define ATTN_DECAY_WATCH_H

#include "attn_flow.h"
#include "attn_watch.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  int inputs;
  int faces;
  /* An event trigger fires when V would be above its bound by the time that an input from the next check could act,
   * which is this far off. With 0 this is a guard. That fires when V is above its bound and above what the model
   * predicts, so never on the nominal plant. Where a wrong model keeps V from falling, it also shortens the holds. */
  long long horizon_ns;
  long long period_ns;
  attn_real rate;
  attn_real noise;           /* the V that the loop's noise can account for */
  const attn_real* lyapunov; /* P, column by column */
  const attn_flow* flow;     /* of the state and the input */
} attn_decay_watch_law;

/* Each command starts a new bound from wherever V has got to, so small excesses could add up unseen. This compares V
 * across commands. */
typedef struct {
  long long limit_ns;   /* on a hold, for good */
  long long longest_ns; /* of the holds since `level` was set */
  attn_real level;      /* what V should be below by now */
  attn_real last_value;
  int strays;     /* holds in a row that the model got wrong */
  int far_strays; /* the same, by more than noise can account for */
  int calm_holds; /* since V last jumped */
  int has_strayed;
  int has_strayed_far;
  int has_jumped;
} attn_hold_limit;

typedef struct {
  const attn_decay_watch_law* law;
  attn_real* expected; /* the state as the model expects it, the input, and then working memory */
  long long start_ns;
  attn_real start_value;
  attn_hold_limit holds;
} attn_decay_watch;

#define ATTN_DECAY_WATCH_REALS(n, m, p) (3 * (n) + 2 * (m) + (p))

#define attn_decay_watch_start ATTN_LINK_NAME(attn_decay_watch_start)
attn_watch attn_decay_watch_start(attn_decay_watch* watch, const attn_decay_watch_law* law, attn_real* reals);

#ifdef __cplusplus
}
#endif

#endif
