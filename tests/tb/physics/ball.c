/* An FMU for the tests: a ball on a spring, over a floor. -DFMI=2 or 3 chooses the version, and it is both kinds.
 *
 *   height' = speed,  speed' = push - gravity - stiffness * height - damping * speed
 *
 * At the floor it bounces with 80% of its speed, and at `weightless_at` gravity ends. It refuses a call that the
 * standard does not allow in its mode. */
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#if FMI == 2
#define NAMED(name) fmi2##name
typedef int Truth;
typedef void (*Logger)(void*, const char*, int, const char*, const char*, ...);
#else
#define NAMED(name) fmi3##name
typedef bool Truth;
typedef void (*Logger)(void*, int, const char*, const char*);
#endif

enum { OK = 0, ERROR = 3 };
enum {
  HEIGHT,
  SPEED,
  CLIMB,
  ACCELERATION,
  PUSH,
  LEVEL,
  CLEARANCE,
  GRAVITY,
  STIFFNESS,
  DAMPING,
  FLOOR,
  WEIGHTLESS_AT,
  MISHAP,
  COUNT
};
enum { FAILS = 1, CRASHES, HANGS, ENDS };
enum { NEW = 1, INITIALISING = 2, EVENT = 4, CONTINUOUS = 8, STEPPING = 16 };

typedef struct {
  double v[COUNT];
  double time;
  int mode;
  bool exchanges;
  Logger log;
} Ball;

static int complain(const Ball* ball, const char* words) {
#if FMI == 2
  ball->log(NULL, "ball", ERROR, "logStatusError", "%s", words);
#else
  ball->log(NULL, ERROR, "logStatusError", words);
#endif
  return ERROR;
}

static int enter(Ball* ball, int allowed, int mode) {
  if (!(ball->mode & allowed)) return complain(ball, "a call came in the wrong mode");
  ball->mode = mode;
  return OK;
}

static Ball* make(bool exchanges, Logger log) {
  Ball* ball = malloc(sizeof *ball);
  if (ball != NULL) *ball = (Ball){{[HEIGHT] = 1, [FLOOR] = -1e9, [WEIGHTLESS_AT] = 1e9}, 0, NEW, exchanges, log};
  return ball;
}

static void derive(double* v) {
  v[CLIMB] = v[SPEED];
  v[ACCELERATION] = v[PUSH] - v[GRAVITY] - v[STIFFNESS] * v[HEIGHT] - v[DAMPING] * v[SPEED];
  v[LEVEL] = v[HEIGHT];
  v[CLEARANCE] = v[HEIGHT] - v[FLOOR];
}

static bool has_mishap(const Ball* ball, int kind) { return ball->time > 0.25 && ball->v[MISHAP] == kind; }

static int suffer(const Ball* ball) {
  if (has_mishap(ball, CRASHES)) abort();
  for (volatile bool hangs = has_mishap(ball, HANGS); hangs;) continue;
  return has_mishap(ball, FAILS) ? complain(ball, "the spring has snapped") : OK;
}

static bool handle_events(Ball* ball) {
  double* v = ball->v;
  const bool bounces = v[HEIGHT] <= v[FLOOR] && v[SPEED] < 0;
  if (ball->time >= v[WEIGHTLESS_AT]) v[GRAVITY] = 0;
  if (bounces) v[SPEED] *= -0.8;
  return bounces;
}

static int update(Ball* ball, Truth* goes_on, Truth* ends, Truth* has_moved, Truth* has_next, double* next) {
  *goes_on = *ends = false;
  *has_moved = handle_events(ball);
  *next = ball->v[WEIGHTLESS_AT];
  *has_next = ball->time < *next;
  return enter(ball, EVENT, EVENT);
}

/* The midpoint rule, in steps of about a microsecond. */
static int step(Ball* ball, double from, double length) {
  const int count = (int)ceil(length / 1e-6);
  const double h = length / count;
  double* v = ball->v;
  if (fabs(from - ball->time) > 1e-9) return complain(ball, "a step does not start where the last ended");
  for (int k = 1; k <= count; ++k) {
    const double height = v[HEIGHT];
    const double speed = v[SPEED];
    for (int halves = 1; halves <= 2; ++halves) {
      derive(v);
      v[HEIGHT] = height + halves * h / 2 * v[CLIMB];
      v[SPEED] = speed + halves * h / 2 * v[ACCELERATION];
    }
    ball->time = from + k * h;
    handle_events(ball);
  }
  return enter(ball, STEPPING, STEPPING) + suffer(ball);
}

static int get(Ball* ball, const unsigned* references, size_t count, double* values) {
  derive(ball->v);
  for (size_t i = 0; i < count; ++i) values[i] = ball->v[references[i]];
  return OK;
}

static int set(Ball* ball, const unsigned* references, size_t count, const double* values) {
  for (size_t i = 0; i < count; ++i) {
    if (references[i] != PUSH && ball->mode > INITIALISING) return complain(ball, "only an input may be set now");
    ball->v[references[i]] = values[i];
  }
  return OK;
}

static int get_from(Ball* ball, int first, double* values, size_t count) {
  const unsigned references[] = {first, first + 1};
  return get(ball, references, count, values) + suffer(ball);
}

void NAMED(FreeInstance)(Ball* ball) { free(ball); }
int NAMED(ExitInitializationMode)(Ball* ball) { return enter(ball, INITIALISING, ball->exchanges ? EVENT : STEPPING); }
int NAMED(EnterEventMode)(Ball* ball) { return enter(ball, CONTINUOUS, EVENT); }
int NAMED(EnterContinuousTimeMode)(Ball* ball) { return enter(ball, EVENT, CONTINUOUS); }
int NAMED(GetContinuousStates)(Ball* ball, double* x, size_t count) { return get_from(ball, HEIGHT, x, count); }
int NAMED(GetEventIndicators)(Ball* ball, double* z, size_t count) { return get_from(ball, CLEARANCE, z, count); }

int NAMED(SetTime)(Ball* ball, double time) {
  ball->time = time;
  return enter(ball, EVENT | CONTINUOUS, ball->mode);
}

int NAMED(SetContinuousStates)(Ball* ball, const double* x, size_t count) {
  for (size_t i = 0; i < count; ++i) ball->v[HEIGHT + i] = x[i];
  return enter(ball, CONTINUOUS, CONTINUOUS);
}

int NAMED(CompletedIntegratorStep)(Ball* ball, Truth keeps_going, Truth* has_event, Truth* ends) {
  (void)keeps_going;
  *has_event = false;
  *ends = has_mishap(ball, ENDS);
  return enter(ball, CONTINUOUS, CONTINUOUS);
}

/* Arguments that the ball has no use for are left off the end, which every ABI of FMI allows. */
int NAMED(EnterInitializationMode)(Ball* ball) { return enter(ball, NEW, INITIALISING); }
int NAMED(DoStep)(Ball* ball, double from, double length) { return step(ball, from, length); }

#if FMI == 2
struct Callbacks {
  Logger log;
};
struct Events {
  Truth goes_on, ends, has_new_nominals, has_moved, has_next;
  double next;
};

Ball* fmi2Instantiate(const char* name, int kind, const char* guid, const char* resources,
                      const struct Callbacks* callbacks) {
  const bool is_right = *name != 0 && strcmp(guid, "ball") == 0 && strncmp(resources, "file:///", 8) == 0;
  return is_right ? make(kind == 0, callbacks->log) : NULL;
}
int fmi2SetupExperiment(Ball* ball) { return enter(ball, NEW, NEW); }
int fmi2GetReal(Ball* ball, const unsigned* at, size_t count, double* values) { return get(ball, at, count, values); }
int fmi2SetReal(Ball* ball, const unsigned* at, size_t count, double* values) { return set(ball, at, count, values); }
int fmi2GetDerivatives(Ball* ball, double* dx, size_t count) { return get_from(ball, CLIMB, dx, count); }
int fmi2NewDiscreteStates(Ball* ball, struct Events* said) {
  return update(ball, &said->goes_on, &said->ends, &said->has_moved, &said->has_next, &said->next);
}
#else
static bool is_for_ball(const char* name, const char* token, const char* resources) {
  return *name != 0 && strcmp(token, "ball") == 0 && *resources == '/';
}

Ball* fmi3InstantiateModelExchange(const char* name, const char* token, const char* resources, bool visible, bool logs,
                                   void* environment, Logger log) {
  return is_for_ball(name, token, resources) && !visible && !logs && !environment ? make(true, log) : NULL;
}
Ball* fmi3InstantiateCoSimulation(const char* name, const char* token, const char* resources, bool visible, bool logs,
                                  bool has_events, bool returns_early, const unsigned* wanted, size_t count,
                                  void* environment, Logger log) {
  const bool is_plain = !visible && !logs && !has_events && !returns_early && !wanted && count == 0 && !environment;
  return is_for_ball(name, token, resources) && is_plain ? make(false, log) : NULL;
}
int fmi3GetFloat64(Ball* ball, const unsigned* at, size_t count, double* values) {
  return get(ball, at, count, values);
}
int fmi3SetFloat64(Ball* ball, const unsigned* at, size_t count, double* values) {
  return set(ball, at, count, values);
}
int fmi3GetContinuousStateDerivatives(Ball* ball, double* dx, size_t count) { return get_from(ball, CLIMB, dx, count); }
int fmi3UpdateDiscreteStates(Ball* ball, bool* goes_on, bool* ends, bool* has_new_nominals, bool* has_moved,
                             bool* has_next, double* next) {
  *has_new_nominals = false;
  return update(ball, goes_on, ends, has_moved, has_next, next);
}
#endif
