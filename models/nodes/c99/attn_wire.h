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

/* A value beyond the range of float32 is sent as the largest that there is. */
static inline void attn_put_reals(attn_cursor* cursor, const attn_real* values, int count, int size) {
  const attn_real largest = (attn_real)FLT_MAX;
  for (int i = 0; i < count; ++i) {
    if (size == 4) {
      const float narrow = (float)(values[i] > largest ? largest : values[i] < -largest ? -largest : values[i]);
      uint32_t bits = 0;
      attn_copy_bits(&narrow, 4, &bits);
      attn_put(cursor, bits, 4);
    } else {
      const double wide = (double)values[i];
      uint64_t bits = 0;
      attn_copy_bits(&wide, 8, &bits);
      attn_put(cursor, bits, 8);
    }
  }
}

static inline void attn_take_reals(attn_cursor* cursor, attn_real* values, int count, int size) {
  for (int i = 0; i < count; ++i) {
    const uint64_t bits = attn_take(cursor, size);
    if (size == 4) {
      const uint32_t low = (uint32_t)bits;
      float narrow = 0;
      attn_copy_bits(&low, 4, &narrow);
      values[i] = (attn_real)narrow;
    } else {
      double wide = 0;
      attn_copy_bits(&bits, 8, &wide);
      values[i] = (attn_real)wide;
    }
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
