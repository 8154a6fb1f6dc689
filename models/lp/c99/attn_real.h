/* The arithmetic of the controller core: double, or float where ATTN_SINGLE_PRECISION is defined. */
#ifndef ATTN_REAL_H
#define ATTN_REAL_H

#include <float.h>

#include "attn_config.h"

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

/* ATTN_FAVOUR_SPEED trades code size for speed. Vector width does not change the results: no sum is reordered. */
#if defined(ATTN_FAVOUR_SPEED) && defined(__GNUC__)
#define ATTN_INLINE static inline __attribute__((always_inline))
#else
#define ATTN_INLINE static inline
#endif
#if defined(ATTN_FAVOUR_SPEED) && defined(__GNUC__) && !defined(__clang__) && defined(__x86_64__)
#define ATTN_HOT __attribute__((target_clones("avx2", "default"), flatten))
#else
#define ATTN_HOT
#endif

/* A function that a file may leave unused, and that the compiler is not urged to inline. */
#ifdef __GNUC__
#define ATTN_HELPER static __attribute__((unused))
#else
#define ATTN_HELPER static inline
#endif

/* The core is written in what C99 and C++11 have in common, but for these. */
#ifdef __cplusplus
#define ATTN_RESTRICT __restrict
#define ATTN_ZEROED \
  {}
#else
#define ATTN_RESTRICT restrict
#define ATTN_ZEROED \
  { 0 }
#endif

static inline attn_real attn_abs(attn_real value) {
#ifdef __GNUC__
  return ATTN_BUILTIN_ABS(value);
#else
  return value < 0 ? -value : value;
#endif
}

/* The value as an array would hold it. An x87 unit keeps more digits than that in its registers. */
static inline attn_real attn_as_stored(attn_real value) {
#if FLT_EVAL_METHOD == 0
  return value;
#else
  const volatile attn_real stored = value;
  return stored;
#endif
}

static inline attn_real attn_max(attn_real a, attn_real b) { return a > b ? a : b; }
static inline attn_real attn_min(attn_real a, attn_real b) { return a < b ? a : b; }

ATTN_HELPER void attn_copy(const attn_real* from, int count, attn_real* to) {
  for (int i = 0; i < count; ++i) to[i] = from[i];
}

ATTN_HELPER attn_real attn_norm(const attn_real* vector, int count) {
  attn_real largest = 0;
  for (int i = 0; i < count; ++i) largest = attn_max(largest, attn_abs(vector[i]));
  return largest;
}

ATTN_HELPER int attn_all_finite(const attn_real* values, int count) {
  for (int i = 0; i < count; ++i) {
    if (!(attn_abs(values[i]) <= ATTN_LARGEST)) return 0;
  }
  return 1;
}

ATTN_HELPER void attn_clamp(attn_real* vector, const attn_real* bounds, int count) {
  for (int i = 0; i < count; ++i) vector[i] = attn_max(-bounds[i], attn_min(vector[i], bounds[i]));
}

/* y += M x for the first `rows` rows of M. */
ATTN_HELPER void attn_multiply_add(const attn_real* ATTN_RESTRICT matrix, int stride, int rows, int columns,
                                   const attn_real* ATTN_RESTRICT x, attn_real* ATTN_RESTRICT y) {
  for (int j = 0; j < columns; ++j, matrix += stride) {
    for (int i = 0; i < rows; ++i) y[i] += matrix[i] * x[j];
  }
}

ATTN_HELPER void attn_multiply(const attn_real* matrix, int stride, int rows, int columns, const attn_real* x,
                               attn_real* y) {
  for (int i = 0; i < rows; ++i) y[i] = 0;
  attn_multiply_add(matrix, stride, rows, columns, x, y);
}

#endif
