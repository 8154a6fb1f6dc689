/* Moves a linear model's state over any span of time, with no exponential at run time. */
#ifndef ATTN_FLOW_H
#define ATTN_FLOW_H

#include "attn_real.h"

/* z is a state, and then what is constant while it moves. Over spans_ns[k] the state changes by matrix k times z. Most
 * spans are halves of the one before, and the others are those that come often. */
typedef struct {
  int states;
  int columns; /* the entries of z */
  int spans;
  const long long* spans_ns; /* falling */
  const attn_real* changes;  /* `spans` matrices, states by columns */
} attn_flow;

/* `scratch` has an entry for each state. Returns how many matrices it took. */
ATTN_HELPER int attn_advance(const attn_flow* flow, long long span_ns, attn_real* z, attn_real* scratch) {
  int products = 0;
  for (int k = 0; span_ns > 0; ++products) {
    while (k + 1 < flow->spans && flow->spans_ns[k] > span_ns) ++k;
    /* What is less than the shortest span is short enough to be a share of it. */
    const attn_real share = span_ns < flow->spans_ns[k] ? (attn_real)span_ns / (attn_real)flow->spans_ns[k] : 1;
    attn_multiply(flow->changes + k * flow->states * flow->columns, flow->states, flow->states, flow->columns, z,
                  scratch);
    for (int i = 0; i < flow->states; ++i) z[i] += share * scratch[i];
    span_ns -= flow->spans_ns[k];
  }
  return products;
}

/* exp(-rate span), for a span that is not negative. */
ATTN_HELPER attn_real attn_decay(attn_real rate, long long span_ns) {
  attn_real exponent = rate * ((attn_real)span_ns / (attn_real)1e9);
  attn_real value = 1;
  int halvings = 0;
  if (!(exponent < 1000)) return 0;
  for (; 2 * exponent > 1; exponent /= 2) ++halvings;
  for (int term = 14; term > 0; --term) value = 1 - value * exponent / (attn_real)term;
  while (halvings-- > 0) value *= value;
  return value;
}

#endif
