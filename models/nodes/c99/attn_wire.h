/* How a message lies in its frames. For attn_nodes.c alone. */
#ifndef ATTN_WIRE_H
#define ATTN_WIRE_H

#include <stdint.h>

#include "attn_nodes.h"

/* Goes through a message's bytes, and past the tags between them. */
typedef struct {
  unsigned char* next;
  int left; /* in this frame */
  int room;
} attn_cursor;

static inline attn_cursor attn_cursor_at(const attn_link* link, const attn_message* message) {
  const attn_cursor cursor = {message->bytes, 0, link->room};
  return cursor;
}

static inline unsigned char* attn_next_byte(attn_cursor* cursor) {
  if (cursor->left == 0) {
    ++cursor->next;
    cursor->left = cursor->room;
  }
  --cursor->left;
  return cursor->next++;
}

static inline void attn_put(attn_cursor* cursor, uint64_t value, int size) {
  for (; size > 0; --size, value >>= 8) *attn_next_byte(cursor) = (unsigned char)value;
}

static inline uint64_t attn_take(attn_cursor* cursor, int size) {
  uint64_t value = 0;
  for (int i = 0; i < size; ++i) value |= (uint64_t)*attn_next_byte(cursor) << 8 * i;
  return value;
}

/* The one way to see a number's bits that both C and C++ allow. */
static inline void attn_copy_bits(const void* from, int size, void* to) {
  for (int i = 0; i < size; ++i) ((unsigned char*)to)[i] = ((const unsigned char*)from)[i];
}

#ifdef ATTN_SINGLE_PRECISION
/* Between float and float64 by the bits, which spares a core without doubles their library. What is too small for a
 * normal float becomes 0. */
static inline uint64_t attn_as_float64(attn_real value) {
  uint32_t bits = 0;
  attn_copy_bits(&value, 4, &bits);
  const uint64_t sign = (uint64_t)(bits >> 31) << 63;
  const uint64_t exponent = bits >> 23 & 0xFF;
  if (exponent == 0) return sign;
  return sign | (exponent == 0xFF ? 0x7FF : exponent + 896) << 52 | (uint64_t)(bits & 0x7FFFFF) << 29;
}

static inline attn_real attn_from_float64(uint64_t wide) {
  const uint32_t exponent = (uint32_t)(wide >> 52) & 0x7FF;
  uint32_t bits = (uint32_t)(wide >> 63) << 31;
  attn_real value = 0;
  if (exponent > 896)
    bits |= (exponent < 896 + 0xFF ? exponent - 896 : 0xFF) << 23 | ((uint32_t)(wide >> 29) & 0x7FFFFF);
  attn_copy_bits(&bits, 4, &value);
  return value;
}
#else
static inline uint64_t attn_as_float64(attn_real value) {
  uint64_t bits = 0;
  attn_copy_bits(&value, 8, &bits);
  return bits;
}

static inline attn_real attn_from_float64(uint64_t bits) {
  attn_real value = 0;
  attn_copy_bits(&bits, 8, &value);
  return value;
}
#endif

/* A value beyond the range of float32 is sent as the largest that there is. */
static inline uint32_t attn_as_float32(attn_real value) {
  const attn_real largest = (attn_real)FLT_MAX;
  const float narrow = (float)(value > largest ? largest : value < -largest ? -largest : value);
  uint32_t bits = 0;
  attn_copy_bits(&narrow, 4, &bits);
  return bits;
}

static inline attn_real attn_from_float32(uint32_t bits) {
  float narrow = 0;
  attn_copy_bits(&bits, 4, &narrow);
  return (attn_real)narrow;
}

static inline void attn_put_reals(attn_cursor* cursor, const attn_real* values, int count, int size) {
  for (int i = 0; i < count; ++i)
    attn_put(cursor, size == 4 ? attn_as_float32(values[i]) : attn_as_float64(values[i]), size);
}

static inline void attn_take_reals(attn_cursor* cursor, attn_real* values, int count, int size) {
  for (int i = 0; i < count; ++i) {
    const uint64_t bits = attn_take(cursor, size);
    values[i] = size == 4 ? attn_from_float32((uint32_t)bits) : attn_from_float64(bits);
  }
}

/* `now_ns` supplies the high bits. */
static inline long long attn_take_instant(attn_cursor* cursor, long long now_ns) {
  return now_ns - (long long)(uint32_t)((uint64_t)now_ns - attn_take(cursor, 4));
}

/* Tags the frames of an outbox, and gives the place where its content starts. */
static inline attn_cursor attn_compose(const attn_link* link, const attn_message* message, unsigned char tag) {
  for (int frame = 0; frame < message->frames; ++frame) message->bytes[frame * (link->room + 1)] = tag;
  return attn_cursor_at(link, message);
}

/* Returns 1 if this frame completes the message. All its frames must come in order and with one tag, so nothing is
 * torn. Tags repeat after 255 unanswered tries, so a part is not kept for that long. */
static inline int attn_collect(const attn_link* link, attn_message* message, long long now_ns, attn_frame frame) {
  const int index = frame.number - message->first;
  if (index < 0 || index >= message->frames || frame.size != attn_frame_of(link, message, index).size) return 0;
  if (index > 0 && (index != message->heard || frame.bytes[0] != message->bytes[0] ||
                    now_ns - message->heard_ns > 200 * link->watchdog_ns)) {
    message->heard = 0;
    return 0;
  }
  attn_copy_bits(frame.bytes, frame.size, message->bytes + index * (link->room + 1));
  message->heard = index + 1;
  message->heard_ns = now_ns;
  return message->heard == message->frames;
}

#endif
