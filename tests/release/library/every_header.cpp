// Written for attensim 1.0. Never edit this file: see ../README.md.
// It checks what can be worked out by hand, and compares the rest with what that release printed: every_header EXPECTED
#include <attensim/bus/bus.hpp>
#include <attensim/bus/bus_config.hpp>
#include <attensim/bus/periodic_message.hpp>
#include <attensim/control/law_config.hpp>
#include <attensim/control/linear_system.hpp>
#include <attensim/controller/control_loop.hpp>
#include <attensim/controller/loop_config.hpp>
#include <attensim/core/random.hpp>
#include <attensim/core/time.hpp>
#include <attensim/cpu/cpu.hpp>
#include <attensim/cpu/cpu_config.hpp>
#include <attensim/cpu/periodic_task.hpp>
#include <attensim/kernel/clock.hpp>
#include <attensim/kernel/initiator.hpp>
#include <attensim/kernel/releases.hpp>
#include <attensim/kernel/shared_resource.hpp>
#include <attensim/kernel/subscriber.hpp>
#include <attensim/plant/plant.hpp>
#include <attensim/plant/plant_config.hpp>
#include <attensim/synthesis/certificate.hpp>
#include <attensim/synthesis/design.hpp>

#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

#include <cmath>
#include <fstream>
#include <iostream>
#include <sstream>

#define CHECK(...) check((__VA_ARGS__), #__VA_ARGS__, __LINE__)

namespace user {

using namespace attensim;
using sc_core::sc_module;
using sc_core::sc_module_name;

constexpr Nanoseconds ms = millisecond;
constexpr Nanoseconds us = microsecond;

int faults = 0;
std::ostringstream transcript;

void check(bool holds, const char* claim, int line) {
  if (holds) return;
  ++faults;
  std::cerr << "line " << line << ": not so: " << claim << '\n';
}

bool is_near(double value, double expected) { return std::abs(value - expected) < 1e-6; }

LinearSystem pendulum() { return {.A = Matrix{{0, 1}, {9.81, 0}}, .B = Matrix{{0.0}, {1.0}}}; }
LinearSystem integrator() { return {.A = Matrix{{0.0}}, .B = Matrix{{1.0}}}; }

/// Changes if any of the numbers does, or their order.
struct Digest {
  template <class... Numbers>
  void add(Numbers... numbers) {
    ((value = value * 1'000'003 + static_cast<std::uint64_t>(numbers)), ...);
  }
  std::uint64_t value = 0;
};

/// The timing of each task or message of a CPU or bus.
class Log {
 public:
  explicit Log(Cpu& cpu) {
    subscriptions_.add(cpu.jobs, [this](const JobRecord& job) {
      add(job.task->name, job.release, job.finish, job.missed)
          .add(job.initiator, job.deadline, job.execution, job.start);
    });
    subscriptions_.add(cpu.transitions, [this](const JobTransition& transition) {
      using Kind = JobTransition::Kind;
      if (transition.kind == Kind::dispatched) occupied_ -= transition.time;
      if (transition.kind == Kind::suspended) occupied_ += transition.time;
      if (transition.kind == Kind::released) ++open_jobs[transition.initiator];
      if (transition.kind == Kind::ended) --open_jobs[transition.initiator];
    });
  }

  explicit Log(Bus& bus) {
    subscriptions_.add(bus.frames, [this](const FrameRecord& frame) {
      add(frame.message->name, frame.queued, frame.end, frame.missed)
          .add(frame.initiator, frame.data.size(), frame.deadline, frame.start, frame.bits);
      ++statuses[frame.status];
    });
    subscriptions_.add(bus.activity, [this](const BusActivity& activity) {
      if (activity.message == nullptr) idle_since = activity.time;
    });
  }

  void print(Cpu& cpu) {
    cpu.conclude();
    CHECK(occupied_ == cpu.busy_time());
    print(cpu.name(), cpu.config().policy, cpu.busy_time());
  }

  void print(Bus& bus) {
    bus.conclude();
    print(bus.name(), bus.config().protocol, bus.busy_time());
  }

  std::map<int, int> open_jobs;
  std::map<FrameStatus, int> statuses;
  Nanoseconds idle_since = 0;

 private:
  struct Totals {
    int count = 0;
    int missed = 0;
    Nanoseconds worst = 0;
    Digest digest;
  };

  Digest& add(const std::string& name, Nanoseconds from, Nanoseconds to, bool missed) {
    Totals& totals = totals_[name];
    ++totals.count;
    totals.missed += missed ? 1 : 0;
    if (to != never) totals.worst = std::max(totals.worst, to - from);
    totals.digest.add(from, to);
    return totals.digest;
  }

  void print(const char* resource, const std::string& kind, Nanoseconds busy) {
    transcript << resource << ", " << kind << ": busy for " << format_time(busy) << '\n';
    for (const auto& [name, totals] : totals_) {
      transcript << "  " << name << ": " << totals.count << ", missed " << totals.missed << ", worst "
                 << format_time(totals.worst) << ", digest " << totals.digest.value << '\n';
    }
  }

  std::map<std::string, Totals> totals_;
  Nanoseconds occupied_ = 0;
  Subscriptions subscriptions_;
};

void use_time_and_chance() {
  static_assert(second == 1000 * ms && ms == 1000 * us && us == 1000 && never > 1'000'000 * second);
  CHECK(to_seconds(1500 * ms) == 1.5 && time_for(1, 3) == 333'333'334 && format_time(1500 * us) == "1.5 ms");
  CHECK(now() == 0 && to_sc_time(2 * us) == sc_core::sc_time(2, sc_core::SC_US));

  RandomStream random(7, "stream");
  transcript << "random: " << random.bits() << ' ' << random.uniform() << ' ' << random.between(10, 99) << ' '
             << random.normal() << '\n';

  const Timing timing{.period = 10 * ms, .deadline = 4 * ms, .offset = ms, .jitter = 0, .stop = 12 * ms};
  CHECK(timing.relative_deadline() == 4 * ms && Timing{.period = ms}.relative_deadline() == ms);
  Releases releases(timing, random);
  releases.advance();
  CHECK(releases.instant() == 11 * ms && releases.deadline() == 15 * ms);
  releases.advance();
  CHECK(releases.instant() == never);
}

void use_design() {
  const LinearSystem system = pendulum();
  const Index states = system.states();
  CHECK(states == 2 && system.inputs() == 1 && norm_inf(system.A) == 9.81 && norm_inf(Vector{{1, -3}}) == 3);

  const LawConfig placed = design_controller({.model = system, .alpha = 1}, {.poles = {{-3, 0}, {-4, 0}}});
  CHECK(is_near(placed.K(0, 0), -21.81) && is_near(placed.K(0, 1), -7));

  const DesignGoals goals{
      .Q = Matrix::Identity(2, 2), .R = Matrix{{1.0}}, .poles = {}, .gain = 50, .shortest_interval = 2 * ms};
  const LawConfig law = design_controller({.model = system, .alpha = 1, .select = Selection::lookahead}, goals);
  CHECK(law.name == "mac" && law.solver == "lp_solve" && law.intervals.front() >= 2 * ms && law.beta > 0);
  const Certificate proof = certify(law, goals.gain);
  CHECK(proof.certified() && proof.answer == Certificate::Answer::proven && proof.gain.value_or(never) <= 50);
  CHECK(proof.witness.cols() == 2 && proof.contraction <= 1 && proof.rounding_tolerance > 0 && !proof.proven_level);
  const PaperBounds& paper = proof.paper;
  CHECK(paper.Q.rows() == law.P.rows() && paper.residual < 1e-6 && paper.alpha_hat > 1 && paper.c_hat >= 1);
  CHECK(paper.h_max > 0 && paper.c_bar >= 1 && paper.c_bar_single >= 1 && !paper.hypotheses.empty());
  CHECK(std::ranges::any_of(paper.hypotheses, [](const Hypothesis& one) { return one.met && !one.statement.empty(); }));

  // With |u| <= |x| an integrator cannot shrink by exp(-5 h) in a short h.
  const Certificate refusal = certify(
      {.model = integrator(), .alpha = 5, .K = Matrix{{-1.0}}, .P = Matrix{{1.0}}, .beta = 1, .intervals = {10 * ms}});
  CHECK(refusal.answer == Certificate::Answer::refuted && refusal.counterexample.size() == 1 &&
        !refusal.advice.empty());
  CHECK(Certificate{}.answer == Certificate::Answer::unknown);

  bool refused = false;
  try {
    design_controller({.model = system, .alpha = 1, .K = Matrix{{1, 2, 3}}});
  } catch (const std::invalid_argument&) {
    refused = true;
  }
  CHECK(refused);
}

/// An overloaded CPU, with a task for each way to miss a deadline.
struct Scheduling : sc_module {
  Scheduling(const sc_module_name& name, const std::string& policy, bool preemptive)
      : sc_module(name),
        cpu("cpu", {.clock = 100e6,
                    .core = "generic",
                    .policy = policy,
                    .preemptive = preemptive,
                    .context_switch = 10 * us}) {}

  void report() {
    transcript << name() << ": skipped " << skipping.skipped() << ", load " << cpu.load_besides(steady.initiator())
               << '\n';
    CHECK(log.open_jobs.at(steady.initiator()) == 0);
    log.print(cpu);
  }

  Cpu cpu;
  Log log{cpu};
  PeriodicTask steady{
      "steady",
      {.name = "steady",
       .priority = 1,
       .timing = {.period = 10 * ms, .deadline = 8 * ms, .offset = ms, .jitter = 500 * us, .stop = second},
       .wcet = 4 * ms,
       .bcet = 2 * ms,
       .blocking = ms,
       .on_miss = MissPolicy::run_on},
      cpu,
      5};
  PeriodicTask aborting{
      "aborting",
      {.name = "aborting", .priority = 3, .timing = {.period = 7 * ms}, .wcet = 3 * ms, .on_miss = MissPolicy::abort},
      cpu};
  PeriodicTask skipping{"skipping",
                        {.name = "skipping",
                         .priority = 2,
                         .timing = {.period = 13 * ms, .deadline = 6 * ms},
                         .wcet = 5 * ms,
                         .on_miss = MissPolicy::skip_next},
                        cpu};
};

struct Traffic : sc_module {
  Traffic(const sc_module_name& name, const BusConfig& config) : sc_module(name), bus("bus", config, 3) {}

  void report() {
    CHECK(fixed.message().address() == (0x12345 | Message::extended_flag) && fixed.message().slot_owner() == "node");
    CHECK(drawn.message().address() == 0x20 && drawn.message().slot_owner() == "drawn");
    log.print(bus);
    CHECK(bus.config().faults.lose_frames() == (log.statuses[FrameStatus::lost] > 0));
    transcript << "  ok " << log.statuses[FrameStatus::ok] << ", lost " << log.statuses[FrameStatus::lost]
               << ", errors " << log.statuses[FrameStatus::error] << ", pending " << log.statuses[FrameStatus::pending]
               << ", last idle at " << format_time(log.idle_since) << '\n';
  }

  Bus bus;
  Log log{bus};
  PeriodicMessage fixed{"fixed",
                        {.name = "fixed",
                         .id = 0x12345,
                         .extended = true,
                         .bytes = 3,
                         .fd = bus.config().protocol == "can_fd",
                         .bit_rate_switch = true,
                         .timing = {.period = 4 * ms, .deadline = 300 * us},
                         .soft_deadline = true,
                         .data = std::vector<std::uint8_t>{0, 0xFF, 0x55},
                         .owner = "node"},
                        bus};
  PeriodicMessage drawn{
      "drawn", {.name = "drawn", .id = 0x20, .bytes = 8, .timing = {.period = 3 * ms, .jitter = 100 * us}}, bus, 9};
};

struct Ticket : ValueExtension<Ticket> {
  int number = 0;
};

/// A resource of the user's own: it answers after 3 ms.
struct Counter : SharedResource {
  SC_HAS_PROCESS(Counter);
  Counter(const sc_module_name& name, tlm::tlm_initiator_socket<>& customer) : SharedResource(name) {
    bind_initiator(customer);
    SC_METHOD(answer);
    sensitive << due;
    dont_initialize();
  }

  void accept(tlm::tlm_generic_payload& payload, int initiator) override {
    request = &payload;
    asker = initiator;
    notify_at(due, now() + 3 * ms);
  }

  void answer() {
    request->set_response_status(tlm::TLM_OK_RESPONSE);
    respond(*request, asker);
  }

  tlm::tlm_generic_payload* request = nullptr;
  int asker = 0;
  sc_core::sc_event due;
};

/// Initiators and a target of the user's own.
struct Master : sc_module {
  SC_HAS_PROCESS(Master);
  explicit Master(const sc_module_name& name) : sc_module(name) {
    CHECK(cpu.attach(jobs.socket) == 0);
    bus.attach_initiator(frames.socket);
    bus.attach_initiator(plain, 2);
    bus.attach_target(memory, 0x1000, 0x100);
    memory.register_b_transport(this, &Master::store);
    sensor.bind(plant.state_socket);
    actuator.bind(plant.input_socket);
    subscriptions.add(plant.points, [this](const PlantPoint& point) {
      if (point.on_step && point.time == 30 * ms) at_30_ms = {point.x[0], point.u[0]};
    });
    SC_THREAD(run);
  }

  void store(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
    delay += to_sc_time(5 * us);
    payload.set_response_status(tlm::TLM_OK_RESPONSE);
  }

  static double access(tlm::tlm_initiator_socket<>& socket, tlm::tlm_command command, double value) {
    tlm::tlm_generic_payload payload;
    payload.set_command(command);
    payload.set_address(0x1000);
    payload.set_data_ptr(reinterpret_cast<unsigned char*>(&value));
    payload.set_data_length(sizeof value);
    payload.set_streaming_width(sizeof value);
    sc_core::sc_time delay;
    socket->b_transport(payload, delay);
    CHECK(payload.is_response_ok());
    sc_core::wait(delay);
    return value;
  }

  void send_one_of_each() {
    auto& job = jobs.allocate();
    job.extension.task = &task;
    job.extension.execution = 2 * ms;
    job.extension.deadline = now() + 5 * ms;
    job.extension.period = 10 * ms;
    jobs.send(job);

    Initiator<FrameExtension>::Payload& frame = frames.allocate();
    frame.bytes.assign(4, 1);
    frame.set_address(message.address());
    frame.extension.message = &message;
    frame.extension.deadline = now() + ms;
    frames.send(frame);

    auto& ticket = tickets.allocate();
    ticket.extension.number = 42;
    Ticket copy;
    copy.copy_from(ticket.extension);
    tlm::tlm_extension_base* clone = copy.clone();
    CHECK(static_cast<Ticket*>(clone)->number == 42);
    clone->free();
    tickets.send(ticket);
  }

  void run() {
    access(plain, tlm::TLM_WRITE_COMMAND, 0);
    CHECK(now() == 8 * us);  // the address, two words, and the memory's 5 us
    wait(to_sc_time(10 * ms - now()));
    send_one_of_each();
    access(actuator, tlm::TLM_WRITE_COMMAND, 2);
    wait(to_sc_time(40 * ms));
    CHECK(is_near(access(sensor, tlm::TLM_READ_COMMAND, 0), 1 + 2 * 0.04 + 0.5));
    finished = true;
  }

  void report() {
    plant.conclude();
    CHECK(finished && job_start == 10 * ms && job_end == 12 * ms && frame_end == 10 * ms + 2 * us);
    CHECK(ticket_end == 13 * ms && is_near(at_30_ms.first, 1.54) && at_30_ms.second == 2);
    CHECK(is_near(plant.state()[0], 1.5 + 2 * (to_seconds(now()) - 0.01)) && plant.diverged_at() == never);
    CHECK(plant.config().step == 5 * ms);
  }

  Task task{.name = "own"};
  Message message{.name = "own", .id = 1, .bytes = 4};
  Cpu cpu{"cpu", {}};
  Bus bus{"bus", {.protocol = "on_chip", .clock = 1e6, .width = 32, .arbitration = Arbitration::fixed_priority}};
  Plant plant{"plant",
              {.system = integrator(),
               .x0 = Vector{{1.0}},
               .integrator = Integration::exact,
               .step = 5 * ms,
               .kicks = {Kick{.at = 22 * ms, .dx = Vector{{0.5}}}}},
              4};
  Initiator<JobExtension> jobs{"jobs", [this](const JobExtension& job) {
                                 job_start = job.start;
                                 job_end = now();
                               }};
  Initiator<FrameExtension> frames{"frames", [this](const FrameExtension&) { frame_end = now(); }};
  Initiator<Ticket> tickets{"tickets", [this](const Ticket&) { ticket_end = now(); }};
  Counter counter{"counter", tickets.socket};
  tlm_utils::simple_initiator_socket<Master> plain{"plain"};
  tlm_utils::simple_initiator_socket<Master> sensor{"sensor"};
  tlm_utils::simple_initiator_socket<Master> actuator{"actuator"};
  tlm_utils::simple_target_socket<Master> memory{"memory"};
  Subscriptions subscriptions;
  std::pair<double, double> at_30_ms;
  Nanoseconds job_start = 0;
  Nanoseconds job_end = 0;
  Nanoseconds frame_end = 0;
  Nanoseconds ticket_end = 0;
  bool finished = false;
};

/// Given in full, so that no run depends on what the design would choose.
LawConfig law_named(const std::string& name) {
  const bool one_interval = name == "periodic" || name == "event_triggered";
  return {.name = name,
          .model = integrator(),
          .alpha = 2,
          .K = Matrix{{-4.0}},
          .P = Matrix{{1.0}},
          .beta = 4,
          .intervals = one_interval ? std::vector{20 * ms} : std::vector{20 * ms, 50 * ms, 100 * ms},
          .rates = name == "aac" ? std::vector{2.0, 3.0} : std::vector<double>{},
          .select = name == "aac" ? Selection::min_input : Selection::center,
          .solver = "dense",
          .iteration_limit = 50,
          .safe_gain = Matrix{{-3.0}},
          .saturation = Vector{{10.0}}};
}

LoopConfig loop_with(const std::string& law, const Grants& grants = {}) {
  return {.name = law,
          .plant = {.system = integrator(), .x0 = Vector{{1.0}}},
          .law = law_named(law),
          .latency = {.kind = Latency::Kind::fixed, .time = 300 * us},
          .grants = grants,
          .placement = {.encoding = Encoding::float32, .compensation = Compensation::predict, .delay_budget = 5 * ms}};
}

LoopConfig loop_with_every_option() {
  return {.name = "noisy",
          .plant = {.system = integrator(),
                    .x0 = Vector{{1.0}},
                    .integrator = Integration::rk4,
                    .step = 2 * ms,
                    .process_noise = Vector{{1e-4}},
                    .kicks = {{.at = 130 * ms, .dx = Vector{{0.5}}}},
                    .measurement_noise = Vector{{1e-5}},
                    .saturation = Vector{{10.0}}},
          .law = law_named("mac"),
          .latency = {.kind = Latency::Kind::counted, .time = 0, .scale = 2, .precision = Precision::float64},
          .grants = {.kind = Grants::Kind::uniform},
          .placement = {.priority = 1,
                        .deadline = 4 * ms,
                        .first_id = 0x4000,
                        .extended = true,
                        .encoding = Encoding::float64,
                        .compensation = Compensation::none,
                        .delay_budget = 5 * ms,
                        .watchdog = 30 * ms},
          .guard_period = 4 * ms};
}

struct Networked : sc_module {
  Networked(const sc_module_name& name, const LoopConfig& config)
      : sc_module(name), loop("loop", config, LoopPlatform{.cpu = &cpu, .bus = &bus}, 11) {}

  void report() {
    CHECK(norm_inf(loop.plant().state()) < 0.1);
    transcript << name() << ": loop " << loop.config().name << '\n';
    jobs.print(cpu);
    frames.print(bus);
  }

  Cpu cpu{"cpu", {.clock = 168e6, .core = "cortex-m7"}};
  Bus bus{"bus", {.stuffing = Stuffing::worst_case}};
  Log jobs{cpu};
  Log frames{bus};
  ControlLoop loop;
};

void simulate() {
  std::deque<Scheduling> cpus;
  for (const char* policy : {"fixed_priority", "rate_monotonic", "deadline_monotonic", "edf"})
    cpus.emplace_back(policy, policy, true);
  cpus.emplace_back("cooperative", "fixed_priority", false);

  std::deque<Traffic> buses;
  const BusFaults imperfect{.loss = 0.02,
                            .error_rate = 0.05,
                            .outages = {BusFaults::Outage{.from = 50 * ms, .to = 60 * ms}},
                            .drops = {BusFaults::Drop{.id = 0x20, .nth = 2}}};
  buses.emplace_back("can",
                     BusConfig{.protocol = "can", .bitrate = 250e3, .stuffing = Stuffing::exact, .faults = imperfect});
  buses.emplace_back("can_fd", BusConfig{.protocol = "can_fd", .bitrate = 500e3, .data_bitrate = 2e6});
  buses.emplace_back("tdma", BusConfig{.protocol = "tdma",
                                       .bitrate = 1e6,
                                       .slot = 250 * us,
                                       .slots = {"node", "drawn", "spare"},
                                       .slot_bytes = 8,
                                       .overhead_bits = 40});
  buses.emplace_back(
      "on_chip", BusConfig{.protocol = "on_chip", .clock = 1e5, .width = 16, .arbitration = Arbitration::round_robin});
  buses.emplace_back("ideal", BusConfig{.protocol = "ideal"});

  std::deque<Networked> loops;
  for (const char* law : {"mac", "aac", "self_triggered", "periodic", "event_triggered"})
    loops.emplace_back(law, loop_with(law));
  loops.emplace_back("listed", loop_with("aac", {.kind = Grants::Kind::listed, .list = {50 * ms, 20 * ms}}));
  loops.emplace_back("scheduled",
                     loop_with("aac", {.kind = Grants::Kind::scheduler, .slack_share = 0.1, .budget = 4 * ms}));
  loops.emplace_back("every_option", loop_with_every_option());

  // Without a CPU these two kinds of latency take no time, and need neither the host's clock nor an emulator.
  const LawConfig designed = design_controller({.model = pendulum(), .alpha = 3});
  std::deque<ControlLoop> ideal_loops;
  for (const Latency::Kind kind : {Latency::Kind::measured, Latency::Kind::emulated}) {
    ideal_loops.emplace_back(sc_core::sc_gen_unique_name("ideal_loop"),
                             LoopConfig{.name = "pendulum",
                                        .plant = {.system = pendulum(), .x0 = Vector{{0.2, 0}}},
                                        .law = designed,
                                        .latency = {.kind = kind, .precision = Precision::float32}});
  }
  CHECK(&ideal_loops[0].nodes() != &ideal_loops[1].nodes());
  Master master("master");

  sc_core::sc_start(to_sc_time(2 * second + 50 * us));
  for (Scheduling& cpu : cpus) cpu.report();
  for (Traffic& bus : buses) bus.report();
  for (Networked& loop : loops) loop.report();
  for (ControlLoop& loop : ideal_loops)
    CHECK(norm_inf(loop.plant().state()) <= certify(designed).gain.value_or(0) * std::exp(-3.0 * 2) * 0.2);
  master.report();
}

}  // namespace user

int sc_main(int argc, char** argv) {
  if (argc != 2) return 2;
  user::use_time_and_chance();
  user::use_design();
  user::simulate();

  std::ostringstream expected;
  expected << std::ifstream(argv[1]).rdbuf();
  std::cout << user::transcript.str();
  user::check(user::transcript.str() == expected.str(), "the output is that of attensim 1.0", __LINE__);
  return user::faults == 0 ? 0 : 1;
}
