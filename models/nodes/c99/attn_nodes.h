/* A loop's sensor, controller and actuator, as far as they talk to each other: framing, tags, the watchdog and the
 * watch.
 *
 * Each node is told the time on its own clock, in ns, and the frames that it hears, and leaves the frames to send in
 * its outbox. Where that clock is not the controller's, a time service keeps the node's `offset_ns` up to date. No heap
 * and no I/O.
 *
 * A message takes as many frames as it needs. Each starts with a tag, which numbers the sample that it carries or
 * answers. Numbers are little-endian.
 *
 *   sample   the low 32 bits of the time; the tag of the command that is held; the outputs
 *   command  the interval to the next sample; the tag of the command that it replaces; the input
 *   wake     nothing: the controller has a new reference, and asks for a sample
 *
 * On one bus, a frame reaches all nodes or none, so sensor and actuator listen to each other's. A link that is spread
 * over gateways or switches cannot count on that. There a command ends in its sample's time, and the sensor believes
 * only
 *
 *   echo     the command that the actuator holds, which it sends back for each that it gets
 *
 * A sample then ends in the input that is held, as the echo has told it. */
#ifndef ATTN_NODES_H
#define ATTN_NODES_H

#include "attn_watch.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What the nodes agree on beforehand. Frames are numbered through the sample, the command, the wake and the echo. */
typedef struct {
  int outputs;
  int inputs;
  int intervals;
  int real_bytes;     /* on the wire: 4 or 8 */
  int interval_bytes; /* 1 for an index into intervals_ns, or more for a time */
  int room;           /* in a frame, after its tag */
  int sample_frames;
  int command_frames;
  int last_sample_bytes; /* of that message's last frame, which may be padded */
  int last_command_bytes;
  /* 1: The sensor waits for each answer, and a command counts only if it replaces the one accepted last, as any other
   * was computed for an input that no longer holds. 0: The sensor is periodic, and every command counts. */
  int confirms;
  int is_spread;
  int first_echo;        /* the number of that frame; 0 if the sensor has no need of an echo */
  long long skew_ns;     /* the most by which two nodes' offsets are out of date */
  long long delay_ns;    /* an input is held back until this long after its sample */
  long long watchdog_ns; /* how long the sensor waits for a command */
  long long first_sample_ns;
  /* A time stamp spans 4.29 s. These are how old it is at least, at the controller and at the actuator. */
  long long sample_age_ns;
  long long command_age_ns;
  const long long* intervals_ns;
  const attn_real* saturation;
  /* Both may be null. The law works in deviations from this operating point, and those are what the frames carry: the
   * sensor subtracts its outputs, and the actuator adds its input. */
  const attn_real* outputs_at_rest;
  const attn_real* input_at_rest;
} attn_link;

enum { ATTN_WAKE_WATCHDOGS = 4 };

/* How many bytes and reals a node needs. */
#define ATTN_NODE_BYTES(room, sample_frames, command_frames) (((room) + 1) * ((sample_frames) + 2 * (command_frames)))
#define ATTN_SENSOR_REALS(outputs, inputs) (2 * (outputs) + 2 * (inputs))
#define ATTN_CONTROLLER_REALS(outputs, inputs) ((outputs) + 256 * (inputs))
#define ATTN_ACTUATOR_REALS(outputs, inputs) (inputs)

typedef struct {
  int number;
  int size;
  const unsigned char* bytes;
} attn_frame;

/* A message that is being put together, or waits to be sent. Its frames lie one after the other. */
typedef struct {
  unsigned char* bytes;
  int first; /* the number of its first frame */
  int frames;
  int last_bytes;
  int heard; /* frames so far */
  long long heard_ns;
} attn_message;

/* Turns outputs, or a reference for them, into the deviations that the law takes. `to` may be `from`. */
static inline const attn_real* attn_deviations(const attn_link* link, const attn_real* from, attn_real* to) {
  if (!link->outputs_at_rest) return from;
  for (int i = 0; i < link->outputs; ++i) to[i] = from[i] - link->outputs_at_rest[i];
  return to;
}

/* Frame `index` of a message, from 0. */
#define attn_frame_of ATTN_LINK_NAME(attn_frame_of)
attn_frame attn_frame_of(const attn_link* link, const attn_message* message, int index);

/* What sensor and actuator know of the commands. */
typedef struct {
  attn_message inbox;
  unsigned char accepted;   /* its tag; 0 stands for the zero input at the start */
  long long sample_ns[256]; /* by tag */
} attn_commands;

typedef enum { ATTN_PLANNED, ATTN_WATCHDOG, ATTN_GUARD, ATTN_NEW_REFERENCE } attn_cause;

typedef struct {
  const attn_link* link;
  const attn_watch* watch; /* may be null */
  attn_real* sample;       /* as sent last; then the held input, the one that has just been heard, and a measurement */
  attn_message outbox;
  attn_commands commands;
  unsigned char tag;
  attn_cause cause; /* of the last sample */
  attn_cause planned_cause;
  long long planned_ns;
  long long check_ns;
  long long offset_ns; /* by how much its clock is ahead of the controller's */
} attn_sensor;

#define attn_sensor_start ATTN_LINK_NAME(attn_sensor_start)
void attn_sensor_start(attn_sensor* sensor, const attn_link* link, const attn_watch* watch, attn_real* reals,
                       unsigned char* bytes);

/* When the sensor next wants a measurement. Put it off while the last sample is still waiting for the bus. */
static inline long long attn_sensor_due(const attn_sensor* sensor) {
  return sensor->planned_ns < sensor->check_ns ? sensor->planned_ns : sensor->check_ns;
}

/* Takes the measurement that is due. Returns 1 if a sample is then in the outbox. */
#define attn_sensor_measure ATTN_LINK_NAME(attn_sensor_measure)
int attn_sensor_measure(attn_sensor* sensor, long long now_ns, const attn_real* outputs);

/* Puts a sample in the outbox, whether or not one is due. */
#define attn_sensor_sample ATTN_LINK_NAME(attn_sensor_sample)
void attn_sensor_sample(attn_sensor* sensor, long long now_ns, const attn_real* outputs);

/* Returns 1 if that has changed when it is due. */
#define attn_sensor_hear ATTN_LINK_NAME(attn_sensor_hear)
int attn_sensor_hear(attn_sensor* sensor, long long now_ns, attn_frame frame);

typedef struct {
  const attn_link* link;
  attn_real* sample; /* the newest that is whole; then the input that was sent under each tag */
  long long sample_ns;
  unsigned char tag;
  unsigned char held; /* the tag of the command that the actuator held then */
  unsigned char answered;
  attn_message inbox;
  attn_message outbox;
} attn_controller;

#define attn_controller_start ATTN_LINK_NAME(attn_controller_start)
void attn_controller_start(attn_controller* controller, const attn_link* link, attn_real* reals, unsigned char* bytes);

/* Returns 1 if that completes a sample. Its time is right if the bus held it for under 4.29 s. */
#define attn_controller_hear ATTN_LINK_NAME(attn_controller_hear)
int attn_controller_hear(attn_controller* controller, long long now_ns, attn_frame frame);

/* The input that the actuator held at that sample, as the wire has rounded it. */
static inline const attn_real* attn_controller_held(const attn_controller* controller) {
  return controller->sample + controller->link->outputs + controller->held * controller->link->inputs;
}

/* Puts the answer to that sample in the outbox. */
#define attn_controller_answer ATTN_LINK_NAME(attn_controller_answer)
void attn_controller_answer(attn_controller* controller, long long interval_ns, const attn_real* input);

/* The frame that asks for a sample. The sensor ignores it if it has sent one since the last answer. */
static inline attn_frame attn_controller_wake(const attn_controller* controller) {
  const attn_frame frame = {controller->link->sample_frames + controller->link->command_frames, 1,
                            &controller->answered};
  return frame;
}

/* How long to wait for that sample before asking again. */
static inline long long attn_wake_patience(const attn_link* link) { return ATTN_WAKE_WATCHDOGS * link->watchdog_ns; }

typedef enum { ATTN_NO_COMMAND, ATTN_ACCEPTED, ATTN_REFUSED } attn_hearing;

typedef struct {
  const attn_link* link;
  attn_real* input;     /* of the command accepted last, within the saturation */
  long long due_ns;     /* when it is to act, which may have passed */
  attn_message samples; /* which it hears for their times */
  attn_commands commands;
  attn_message outbox;
  int has_command;
  long long offset_ns; /* by how much its clock is ahead of the controller's */
} attn_actuator;

/* After a command that was accepted or refused: whether to send the outbox. */
static inline int attn_actuator_echoes(const attn_actuator* actuator) {
  return actuator->link->first_echo > 0 && actuator->has_command;
}

#define attn_actuator_start ATTN_LINK_NAME(attn_actuator_start)
void attn_actuator_start(attn_actuator* actuator, const attn_link* link, attn_real* reals, unsigned char* bytes);

#define attn_actuator_hear ATTN_LINK_NAME(attn_actuator_hear)
attn_hearing attn_actuator_hear(attn_actuator* actuator, long long now_ns, attn_frame frame);

#ifdef __cplusplus
}
#endif

#endif
