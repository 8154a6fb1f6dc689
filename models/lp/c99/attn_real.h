/* The arithmetic of the controller core: double, or float where ATTN_SINGLE_PRECISION is defined. */
#ifndef ATTN_REAL_H
#define ATTN_REAL_H

#include <float.h>

#ifdef ATTN_SINGLE_PRECISION
typedef float attn_real;
#define ATTN_EPSILON FLT_EPSILON
#define ATTN_LARGEST FLT_MAX
#define ATTN_BUILTIN_ABS __builtin_fabsf
#else
typedef double attn_real;
#define ATTN_EPSILON DBL_EPSILON
#define ATTN_LARGEST DBL_MAX
#define ATTN_BUILTIN_ABS __builtin_fabs
#endif

static inline attn_real attn_abs(attn_real value) {
#ifdef __GNUC__
  return ATTN_BUILTIN_ABS(value);
#else
  return value < 0 ? -value : value;
#endif
}

static inline attn_real attn_max(attn_real a, attn_real b) { return a > b ? a : b; }
static inline attn_real attn_min(attn_real a, attn_real b) { return a < b ? a : b; }

#endif
