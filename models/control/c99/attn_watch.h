/* What a sensor runs between samples, to decide from periodic measurements whether to wake the controller. */
#ifndef ATTN_WATCH_H
#define ATTN_WATCH_H

#include "attn_real.h"

/* Later than any instant, yet safe to add a span to. */
#define ATTN_NEVER (0x7FFFFFFFFFFFFFFFLL / 4)

/* What a sensor knows when it hears a command. */
typedef struct {
  const attn_real* sample;
  const attn_real* old_input;
  const attn_real* new_input;
  long long sample_ns;
  long long actuation_ns;
} attn_heard;

typedef struct {
  void* self;
  long long (*restart)(void* self, const attn_heard* heard); /* gives the instant of the first check */
  int (*fires)(void* self, const attn_real* x, long long now_ns);
  long long period_ns;
  int replaces_plan; /* It alone decides when to sample. Otherwise it only comes before the command's instant. */
} attn_watch;

#endif
