/* The exported nodes of loop a, around a unit mass, joined by a channel that treats each frame as a run's bus did.
 *
 * Standard input has the run's end, the instant and size of a kick to the speed, the instant from which the reference
 * is 1, and then for each frame, as it ends: identifier, when it was queued, when it ended, and whether it arrived.
 * Standard output has the instant and value of each input. */
#include <stdio.h>
#include <string.h>

#include "nodes/a_nodes.h"

enum { MOST_FRAMES = 20000, WAITING = 8 };

static struct {
  int number, arrives;
  long long queued, end;
} fates[MOST_FRAMES];

static struct {
  unsigned char bytes[WAITING][ATTN_a_LARGEST_FRAME];
  int size, first, next;
} queues[ATTN_a_FRAMES];

static a_sensor_memory sensor_memory;
static a_controller_memory controller_memory;
static a_actuator_memory actuator_memory;
static long long now;
static double x[2] = {0.5, 0};
static double u;

static void enqueue(attn_frame frame) {
  memcpy(queues[frame.number].bytes[queues[frame.number].next++ % WAITING], frame.bytes, (size_t)frame.size);
  queues[frame.number].size = frame.size;
}

static void send(const attn_message* outbox) {
  for (int i = 0; i < outbox->frames; ++i) enqueue(attn_frame_of(a_link, outbox, i));
}

static void move_to(long long time) {
  const double span = (double)(time - now) / 1e9;
  x[0] += span * (x[1] + span * u / 2);
  x[1] += span * u;
  now = time;
}

static long long earlier(long long one, long long other) { return one < other ? one : other; }

int main(void) {
  attn_sensor* sensor = a_sensor_start(&sensor_memory);
  attn_controller* controller = a_controller_start(&controller_memory);
  attn_actuator* actuator = a_actuator_start(&actuator_memory);
  const int last_sample_frame = a_link->sample_frames - 1;
  const int wake_frame = a_link->sample_frames + a_link->command_frames;
  long long end = 0, kick_at = 0, step_at = 0, apply_at = ATTN_NEVER;
  double kick = 0;
  unsigned long id = 0;
  int count = 0;
  if (scanf("%lld %lld %lf %lld", &end, &kick_at, &kick, &step_at) != 4) return 1;
  for (; count < MOST_FRAMES &&
         scanf("%lu %lld %lld %d", &id, &fates[count].queued, &fates[count].end, &fates[count].arrives) == 4;
       ++count)
    fates[count].number = (int)(id - a_frame_ids[0]);

  for (int next = 0, next_wake = 0;;) {
    const int is_sending = queues[last_sample_frame].first < queues[last_sample_frame].next;
    const long long sample_at = is_sending ? ATTN_NEVER : attn_sensor_due(sensor);
    const long long frame_at = next < count ? fates[next].end : ATTN_NEVER;
    while (next_wake < count && fates[next_wake].number != wake_frame) ++next_wake;
    const long long wake_at = next_wake < count ? fates[next_wake].queued : ATTN_NEVER;
    const long long due = earlier(earlier(earlier(sample_at, frame_at), earlier(apply_at, kick_at)), wake_at);
    if (due >= end) return 0;
    if (due > now) move_to(due);

    if (kick_at <= now) {
      x[1] += kick;
      kick_at = ATTN_NEVER;
    } else if (frame_at <= now) {
      const int number = fates[next].number;
      const attn_frame frame = {number, queues[number].size, queues[number].bytes[queues[number].first++ % WAITING]};
      const attn_real reference[2] = {now >= step_at ? 1 : 0, 0};
      if (queues[number].first > queues[number].next) return 2; /* the run sent a frame that these nodes did not */
      if (!fates[next++].arrives) continue;
      attn_sensor_hear(sensor, now, frame);
      if (attn_actuator_hear(actuator, now, frame) == ATTN_ACCEPTED) apply_at = actuator->due_ns;
      if (!attn_controller_hear(controller, now, frame)) continue;
      a_controller_run(controller, reference, 0);
      send(&controller->outbox);
    } else if (apply_at <= now) {
      printf("%lld %.17g\n", now, u = actuator->input[0]);
      apply_at = ATTN_NEVER;
    } else if (wake_at <= now) {
      enqueue(attn_controller_wake(controller));
      ++next_wake;
    } else if (attn_sensor_measure(sensor, now, x)) {
      send(&sensor->outbox);
    }
  }
}
