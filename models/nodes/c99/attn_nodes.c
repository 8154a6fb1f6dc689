#include "attn_nodes.h"

#include "attn_wire.h"

ATTN_SHARED attn_frame attn_frame_of(const attn_link* link, const attn_message* message, int index) {
  const attn_frame frame = {message->first + index, index + 1 < message->frames ? link->room + 1 : message->last_bytes,
                            message->bytes + index * (link->room + 1)};
  return frame;
}

/* Shares a node's bytes between the two messages, and clears them and its reals. */
static void lay_out(const attn_link* link, unsigned char* bytes, attn_message* sample, attn_message* command,
                    attn_real* reals, int count) {
  const attn_message first = {bytes, 0, link->sample_frames, link->last_sample_bytes, 0, 0};
  const attn_message second = {bytes + link->sample_frames * (link->room + 1),
                               link->sample_frames,
                               link->command_frames,
                               link->last_command_bytes,
                               0,
                               0};
  *sample = first;
  *command = second;
  for (int i = 0; i < ATTN_NODE_BYTES(link->room, link->sample_frames, link->command_frames); ++i) bytes[i] = 0;
  for (int i = 0; i < count; ++i) reals[i] = 0;
}

static void forget_commands(attn_commands* commands) {
  commands->accepted = 0;
  for (int tag = 0; tag < 256; ++tag) commands->sample_ns[tag] = 0;
}

/* Of a command that is accepted, writes the interval and the input, and leaves the cursor after them. An echo is news
 * whenever it has another tag. */
static attn_hearing hear_command(const attn_link* link, attn_commands* commands, long long now_ns, attn_frame frame,
                                 attn_cursor* cursor, long long* interval_ns, attn_real* input) {
  if (!attn_collect(link, &commands->inbox, now_ns, frame)) return ATTN_NO_COMMAND;
  *cursor = attn_cursor_at(link, &commands->inbox);
  const long long interval = (long long)attn_take(cursor, link->interval_bytes);
  const uint64_t replaces = attn_take(cursor, 1);
  const unsigned char tag = commands->inbox.bytes[0];
  const int is_index = link->interval_bytes == 1;
  const int is_stale = commands->inbox.first == link->first_echo ? tag == commands->accepted
                                                                 : link->confirms && replaces != commands->accepted;
  if (is_stale || (is_index && interval >= link->intervals)) return ATTN_REFUSED;
  commands->accepted = tag;
  *interval_ns = is_index ? link->intervals_ns[interval] : interval;
  attn_take_reals(cursor, input, link->inputs, link->real_bytes);
  return ATTN_ACCEPTED;
}

static long long later_of(long long one, long long other) { return one > other ? one : other; }

static void plan_sample(attn_sensor* sensor, long long instant_ns, attn_cause cause) {
  sensor->planned_ns = instant_ns;
  sensor->planned_cause = cause;
  sensor->check_ns = ATTN_NEVER;
}

ATTN_SHARED void attn_sensor_start(attn_sensor* sensor, const attn_link* link, const attn_watch* watch,
                                   attn_real* reals, unsigned char* bytes) {
  lay_out(link, bytes, &sensor->outbox, &sensor->commands.inbox, reals, ATTN_SENSOR_REALS(link->outputs, link->inputs));
  forget_commands(&sensor->commands);
  if (link->first_echo > 0) sensor->commands.inbox.first = link->first_echo;
  sensor->link = link;
  sensor->offset_ns = 0;
  sensor->watch = watch;
  sensor->sample = reals;
  sensor->tag = 0;
  sensor->cause = ATTN_PLANNED;
  plan_sample(sensor, link->first_sample_ns, ATTN_PLANNED);
}

static const attn_real* measured(attn_sensor* sensor, const attn_real* outputs) {
  return attn_deviations(sensor->link, outputs, sensor->sample + sensor->link->outputs + 2 * sensor->link->inputs);
}

ATTN_SHARED void attn_sensor_sample(attn_sensor* sensor, long long now_ns, const attn_real* outputs) {
  const attn_link* link = sensor->link;
  if (++sensor->tag == sensor->commands.accepted) ++sensor->tag; /* the controller keeps the held input under its tag */
  sensor->commands.sample_ns[sensor->tag] = now_ns;
  attn_copy(measured(sensor, outputs), link->outputs, sensor->sample);
  attn_cursor cursor = attn_compose(link, &sensor->outbox, sensor->tag);
  attn_put(&cursor, (uint64_t)(now_ns - sensor->offset_ns), 4);
  attn_put(&cursor, sensor->commands.accepted, 1);
  attn_put_reals(&cursor, sensor->sample, link->outputs + (link->first_echo > 0 ? link->inputs : 0), link->real_bytes);
}

ATTN_SHARED int attn_sensor_measure(attn_sensor* sensor, long long now_ns, const attn_real* outputs) {
  const attn_link* link = sensor->link;
  const attn_watch* watch = sensor->watch;
  if (now_ns < attn_sensor_due(sensor)) return 0;
  if (now_ns >= sensor->planned_ns) {
    sensor->cause = sensor->planned_cause;
  } else if (watch->fires(watch->self, measured(sensor, outputs), now_ns)) {
    sensor->cause = watch->replaces_plan ? ATTN_PLANNED : ATTN_GUARD;
  } else {
    sensor->check_ns = now_ns + watch->period_ns;
    return 0;
  }
  attn_sensor_sample(sensor, now_ns, outputs);
  if (link->confirms) {
    plan_sample(sensor, now_ns + link->watchdog_ns, ATTN_WATCHDOG);
  } else { /* A sample that was put off does not move those after it. */
    long long next_ns = sensor->planned_ns;
    while (next_ns <= now_ns) next_ns += link->intervals_ns[0];
    plan_sample(sensor, next_ns, ATTN_PLANNED);
  }
  return 1;
}

/* The input that is on its way must be in force first, as the controller takes it for held. */
static int hear_wake(attn_sensor* sensor, long long now_ns, attn_frame frame) {
  const long long soonest =
      later_of(now_ns, sensor->commands.sample_ns[sensor->tag] + sensor->link->delay_ns + 2 * sensor->link->skew_ns);
  if (frame.size < 1 || frame.bytes[0] != sensor->tag || soonest >= sensor->planned_ns) return 0;
  plan_sample(sensor, soonest, ATTN_NEW_REFERENCE);
  return 1;
}

ATTN_SHARED int attn_sensor_hear(attn_sensor* sensor, long long now_ns, attn_frame frame) {
  const attn_link* link = sensor->link;
  const attn_watch* watch = sensor->watch;
  attn_real* held = sensor->sample + link->outputs;
  attn_real* input = held + link->inputs;
  long long interval_ns = 0;
  attn_cursor cursor;
  if (frame.number == link->sample_frames + link->command_frames && frame.number != link->first_echo)
    return hear_wake(sensor, now_ns, frame);
  if (hear_command(link, &sensor->commands, now_ns, frame, &cursor, &interval_ns, input) != ATTN_ACCEPTED) return 0;

  /* A periodic sensor keeps its own time, unless the answer to its latest sample sets another. A wake can overtake an
   * echo. */
  const int keeps_time = !link->confirms && (link->interval_bytes == 1 || sensor->commands.accepted != sensor->tag);
  const int is_woken = link->is_spread && sensor->planned_cause == ATTN_NEW_REFERENCE;
  const long long sample_ns = sensor->commands.sample_ns[sensor->commands.accepted];
  if (!keeps_time && !is_woken)
    plan_sample(sensor, watch && watch->replaces_plan ? ATTN_NEVER : sample_ns + interval_ns, ATTN_PLANNED);
  if (watch) {
    const attn_heard heard = {sensor->sample, held, input, sample_ns, later_of(now_ns, sample_ns + link->delay_ns)};
    sensor->check_ns = watch->restart(watch->self, &heard);
  }
  attn_copy(input, link->inputs, held);
  return !keeps_time;
}

ATTN_SHARED void attn_controller_start(attn_controller* controller, const attn_link* link, attn_real* reals,
                                       unsigned char* bytes) {
  lay_out(link, bytes, &controller->inbox, &controller->outbox, reals,
          ATTN_CONTROLLER_REALS(link->outputs, link->inputs));
  controller->link = link;
  controller->sample = reals;
  controller->sample_ns = 0;
  controller->tag = controller->held = controller->answered = 0;
}

ATTN_SHARED int attn_controller_hear(attn_controller* controller, long long now_ns, attn_frame frame) {
  const attn_link* link = controller->link;
  if (!attn_collect(link, &controller->inbox, now_ns, frame)) return 0;
  attn_cursor cursor = attn_cursor_at(link, &controller->inbox);
  controller->tag = controller->inbox.bytes[0];
  controller->sample_ns = attn_take_instant(&cursor, now_ns + link->skew_ns - link->sample_age_ns);
  controller->held = (unsigned char)attn_take(&cursor, 1);
  attn_take_reals(&cursor, controller->sample, link->outputs, link->real_bytes);
  /* After many lost echoes, its own record of that tag may be of a later command. */
  if (link->first_echo > 0)
    attn_take_reals(&cursor, controller->sample + link->outputs + controller->held * link->inputs, link->inputs,
                    link->real_bytes);
  return 1;
}

ATTN_SHARED void attn_controller_answer(attn_controller* controller, long long interval_ns, const attn_real* input) {
  const attn_link* link = controller->link;
  int index = 0;
  while (index + 1 < link->intervals && link->intervals_ns[index] < interval_ns) ++index;
  attn_cursor cursor = attn_compose(link, &controller->outbox, controller->tag);
  attn_put(&cursor, (uint64_t)(link->interval_bytes == 1 ? index : interval_ns), link->interval_bytes);
  attn_put(&cursor, controller->held, 1);
  attn_cursor sent = cursor;
  attn_put_reals(&cursor, input, link->inputs, link->real_bytes);
  if (link->is_spread) attn_put(&cursor, (uint64_t)controller->sample_ns, 4);
  attn_take_reals(&sent, controller->sample + link->outputs + controller->tag * link->inputs, link->inputs,
                  link->real_bytes);
  controller->answered = controller->tag;
}

ATTN_SHARED void attn_actuator_start(attn_actuator* actuator, const attn_link* link, attn_real* reals,
                                     unsigned char* bytes) {
  lay_out(link, bytes, &actuator->samples, &actuator->commands.inbox, reals,
          ATTN_ACTUATOR_REALS(link->outputs, link->inputs));
  forget_commands(&actuator->commands);
  actuator->link = link;
  actuator->input = reals;
  actuator->due_ns = actuator->offset_ns = actuator->has_command = 0;
  actuator->outbox = actuator->commands.inbox;
  actuator->outbox.bytes += link->command_frames * (link->room + 1);
  actuator->outbox.first = link->first_echo;
  if (link->input_at_rest) attn_copy(link->input_at_rest, link->inputs, reals);
}

ATTN_SHARED attn_hearing attn_actuator_hear(attn_actuator* actuator, long long now_ns, attn_frame frame) {
  const attn_link* link = actuator->link;
  attn_commands* commands = &actuator->commands;
  const long long latest_stamp = now_ns - actuator->offset_ns + link->skew_ns - link->command_age_ns;
  long long interval_ns = 0;
  attn_cursor cursor;
  if (attn_collect(link, &actuator->samples, now_ns, frame)) {
    cursor = attn_cursor_at(link, &actuator->samples);
    commands->sample_ns[actuator->samples.bytes[0]] = attn_take_instant(&cursor, latest_stamp);
  }
  const attn_hearing hearing = hear_command(link, commands, now_ns, frame, &cursor, &interval_ns, actuator->input);
  if (hearing != ATTN_ACCEPTED) return hearing;
  if (link->is_spread) commands->sample_ns[commands->accepted] = attn_take_instant(&cursor, latest_stamp);
  for (int j = 0; j < link->inputs && link->input_at_rest; ++j) actuator->input[j] += link->input_at_rest[j];
  attn_clamp(actuator->input, link->saturation, link->inputs);
  actuator->due_ns =
      link->delay_ns > 0 ? commands->sample_ns[commands->accepted] + link->delay_ns + actuator->offset_ns : now_ns;
  attn_copy_bits(commands->inbox.bytes, link->command_frames * (link->room + 1), actuator->outbox.bytes);
  actuator->has_command = 1;
  return hearing;
}
