#include <attensim/bus/ethernet/topology.hpp>
#include <attensim/bus/protocol.hpp>
#include <attensim/trace/tracer.hpp>
#include <attensim/trace/vcd_file.hpp>

#include <fmt/format.h>

#include <cmath>
#include <set>

namespace attensim {
namespace {

constexpr const char* task_states = "task_states.txt";

/// The text of a GTKWave save file.
class View {
 public:
  // GTKWave's trace flags.
  static constexpr unsigned binary = 0x28;
  static constexpr unsigned hexadecimal = 0x22;
  static constexpr unsigned decimal = 0x24;
  static constexpr unsigned steps = 0x88024;
  static constexpr unsigned curve = 0x90024;

  explicit View(Nanoseconds duration) {
    constexpr double pixels_per_zoom_unit = 200;
    constexpr double pane_pixels = 1100;
    const double zoom = -std::log2(std::max(1.0, static_cast<double>(duration) * pixels_per_zoom_unit / pane_pixels));
    // With both paths, GTKWave finds the dump beside the view, from any working folder.
    text_ = fmt::format(
        "[dumpfile] \"./waves.vcd\"\n[savefile] \"./waves.gtkw\"\n[timestart] 0\n[size] 1400 950\n*{:.6f} "
        "-1\n[sst_expanded] 0\n[signals_width] 200\n",
        zoom);
  }

  void heading(std::string_view title) { text_ += fmt::format("@200\n-{}\n", title); }

  /// With each value put into words by a file beside the view.
  void show_translated(const std::string& signal, std::string_view file) {
    constexpr unsigned translated_decimal = 0x2024;
    text_ += fmt::format("@{:x}\n^1 ./{}\n{}\n", translated_decimal, file, signal);
  }

  void show(const std::string& signal, unsigned style, int extra_rows = 0) {
    text_ += fmt::format("@{:x}\n{}\n", style, signal);
    if (extra_rows > 0) text_ += "@20000\n";
    for (int row = 0; row < extra_rows; ++row) text_ += "-\n";
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string text_;
};

/// Plants lag behind the kernel, and a VCD is written in order of time, so this process reads each step as it comes.
class LoopWaves final : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(LoopWaves);

  LoopWaves(const sc_core::sc_module_name& name, Bench::LoopPart& part, VcdFile& vcd, View& view)
      : sc_module(name), part_(part), vcd_(vcd) {
    const LoopConfig& config = part.spec.config;
    const PlantConfig& plant = config.plant;
    std::set<std::string> taken{"limited"};
    const auto add = [&](std::string signal, unsigned style) {
      while (!taken.insert(signal).second) signal += '_';
      view.show(config.name + "." + signal, style, 1);
      return vcd.declare(signal, VcdFile::real);
    };
    view.heading("loop " + config.name);
    vcd.open_scope(config.name);
    for (Index i = 0; i < plant.C.rows(); ++i) {
      const std::string output = output_name(plant, i);
      outputs_.push_back(
          add(std::ranges::count(plant.names.states, output) > 0 ? output + "_measured" : output, View::curve));
    }
    for (const Index i : config.reference.outputs)
      references_.push_back(add(output_name(plant, i) + "_reference", View::steps));
    for (Index i = 0; i < plant.system.states(); ++i) states_.push_back(add(plant.names.state(i), View::curve));
    for (Index i = 0; i < plant.system.inputs(); ++i) inputs_.push_back(add(plant.names.input(i), View::steps));
    if (!config.law.tracking) {
      value_ = add("V", View::curve);
      bound_ = add("bound", View::curve);
      ratio_ = add("V_over_bound", View::curve);
    }
    interval_ = add("interval", View::steps);
    rate_ = add("rate", View::steps);
    view.show(config.name + ".limited", View::binary);
    limited_ = vcd.declare("limited", 1);
    vcd.close_scope();

    subscriptions_.add(part.monitor.started, [this](const Execution& execution) { show_execution(execution); });
    SC_METHOD(show_step);
  }

  void show_state() {
    const Vector& x = part_.loop.plant().state();
    const Nanoseconds time = now();
    for (Index i = 0; i < x.size(); ++i) vcd_.set_real(time, states_[i], x[i]);
    if (part_.spec.config.law.tracking) return show_outputs();
    const double value = part_.monitor.value_of(x);
    const Execution* execution = part_.monitor.current();
    const double bound = execution != nullptr ? execution->bound_at(time) : value;
    vcd_.set_real(time, value_, value);
    vcd_.set_real(time, bound_, bound);
    vcd_.set_real(time, ratio_, std::isfinite(value / bound) ? value / bound : 0);
  }

 private:
  void show_outputs() {
    const Vector& y = part_.loop.plant().outputs();
    const Reference& reference = part_.spec.config.reference;
    target_.resize(y.size());
    reference.read(now(), target_);
    for (Index i = 0; i < std::ssize(outputs_); ++i) vcd_.set_real(now(), outputs_[i], y[i]);
    for (std::size_t k = 0; k < references_.size(); ++k)
      vcd_.set_real(now(), references_[k], target_[reference.outputs[k]]);
  }

  void show_step() {
    show_state();
    next_trigger(to_sc_time(part_.spec.config.plant.step));
  }

  void show_execution(const Execution& execution) {
    show_state();
    for (Index i = 0; i < execution.u.size(); ++i) vcd_.set_real(execution.actuation, inputs_[i], execution.u[i]);
    vcd_.set_real(execution.actuation, interval_, to_seconds(execution.interval));
    vcd_.set_real(execution.actuation, rate_, execution.job.decision.rate);
    vcd_.set_bits(execution.actuation, limited_, execution.job.decision.status == DecisionStatus::limited ? 1 : 0);
  }

  Bench::LoopPart& part_;
  VcdFile& vcd_;
  std::vector<VcdFile::Signal> states_;
  std::vector<VcdFile::Signal> inputs_;
  std::vector<VcdFile::Signal> outputs_;
  std::vector<VcdFile::Signal> references_;
  Vector target_;
  VcdFile::Signal value_ = 0;
  VcdFile::Signal bound_ = 0;
  VcdFile::Signal ratio_ = 0;
  VcdFile::Signal interval_ = 0;
  VcdFile::Signal rate_ = 0;
  VcdFile::Signal limited_ = 0;
  Subscriptions subscriptions_;
};

class WaveTracer final : public Tracer {
 public:
  WaveTracer(Bench& bench, OutputFolder& folder) : vcd_(folder.add("waves.vcd")) {
    View view(bench.scenario.duration);
    for (Bench::LoopPart& part : bench.loops)
      loops_.emplace_back(("waves:" + part.spec.config.name).c_str(), part, vcd_, view);
    for (Bench::CpuPart& part : bench.cpus) trace_cpu(part, view);
    for (Bench::BusPart& part : bench.buses)
      protocol_of(part.spec.config).is_switched ? trace_network(part, view) : trace_bus(part, view);
    vcd_.end_declarations();
    write_file(folder.add("waves.gtkw"), view.text());
    if (!bench.cpus.empty()) write_file(folder.add(task_states), "0 idle\n1 ready\n2 running\n");
  }

  void finish() override {
    for (LoopWaves& loop : loops_) loop.show_state();
    vcd_.finish(now());
  }

 private:
  struct TaskWave {
    VcdFile::Signal state;
    std::optional<VcdFile::Signal> core{};
    std::map<std::string, VcdFile::Signal, std::less<>> locks{};
    std::int64_t jobs = 0;
    bool running = false;
  };

  TaskWave declare_task(const Bench::CpuPart& part, const std::string& name, View& view) {
    const std::string scope = part.spec.name + "." + name;
    vcd_.open_scope(name);
    TaskWave wave{vcd_.declare("state", 2)};
    view.show_translated(fmt::format("+{{{}}} {}.state[1:0]", name, scope), task_states);
    if (part.spec.config.cores > 1) {
      wave.core = vcd_.declare("core", 6);
      view.show(scope + ".core[5:0]", View::decimal);
    }
    const auto task = std::ranges::find(part.spec.tasks, name, &Task::name);
    for (const Segment& segment : task != part.spec.tasks.end() ? task->segments : std::vector<Segment>{}) {
      for (const std::string& lock : segment.locks) {
        if (wave.locks.contains(lock)) continue;
        wave.locks[lock] = vcd_.declare("has_" + lock, 1);
        view.show(fmt::format("{}.has_{}", scope, lock), View::binary);
      }
    }
    vcd_.close_scope();
    return wave;
  }

  void trace_cpu(Bench::CpuPart& part, View& view) {
    std::vector<TaskWave>& waves = tasks_.emplace_back();
    view.heading("cpu " + part.spec.name);
    vcd_.open_scope(part.spec.name);
    for (const auto& entry : part.monitor.entries()) waves.push_back(declare_task(part, entry.name, view));
    vcd_.close_scope();
    subscriptions_.add(part.cpu.lock_transitions, [this, &waves](const LockTransition& transition) {
      const auto& locks = waves[transition.initiator].locks;
      if (const auto lock = locks.find(transition.lock); lock != locks.end())
        vcd_.set_bits(transition.time, lock->second, transition.is_held ? 1 : 0);
    });
    subscriptions_.add(part.cpu.transitions, [this, &waves](const JobTransition& transition) {
      using Kind = JobTransition::Kind;
      TaskWave& task = waves[transition.initiator];
      if (transition.kind == Kind::released) ++task.jobs;
      if (transition.kind == Kind::ended) --task.jobs;
      if (transition.kind == Kind::dispatched) task.running = true;
      if (transition.kind == Kind::dispatched && task.core) vcd_.set_bits(transition.time, *task.core, transition.core);
      if (transition.kind == Kind::suspended) task.running = false;
      vcd_.set_bits(transition.time, task.state, (task.jobs > 0 ? 1 : 0) + (task.running ? 1 : 0));
    });
  }

  void trace_network(Bench::BusPart& part, View& view) {
    const ethernet::Topology topology(part.spec.config);
    std::vector<std::pair<VcdFile::Signal, VcdFile::Signal>> ports;
    view.heading("network " + part.spec.name);
    vcd_.open_scope(part.spec.name);
    for (const ethernet::Port& port : topology.ports()) {
      const std::string name = topology.name_of(port);
      view.show(fmt::format("+{{{1}}} {0}.{1}.busy", part.spec.name, name), View::binary);
      view.show(fmt::format("{}.{}.pcp[2:0]", part.spec.name, name), View::decimal);
      vcd_.open_scope(name);
      const VcdFile::Signal busy = vcd_.declare("busy", 1);
      ports.emplace_back(busy, vcd_.declare("pcp", 3));
      vcd_.close_scope();
    }
    vcd_.close_scope();
    subscriptions_.add(part.bus.activity, [this, ports](const BusActivity& activity) {
      const auto [busy, pcp] = ports[activity.port];
      vcd_.set_bits(activity.time, busy, activity.message != nullptr ? 1 : 0);
      if (activity.message != nullptr) vcd_.set_bits(activity.time, pcp, activity.message->pcp);
    });
  }

  void trace_bus(Bench::BusPart& part, View& view) {
    constexpr int id_bits = 29;  // a guest's priority may have more
    view.heading("bus " + part.spec.name);
    view.show(part.spec.name + ".busy", View::binary);
    view.show(part.spec.name + ".id[28:0]", View::hexadecimal);
    vcd_.open_scope(part.spec.name);
    const VcdFile::Signal busy = vcd_.declare("busy", 1);
    const VcdFile::Signal id = vcd_.declare("id", id_bits);
    vcd_.close_scope();
    subscriptions_.add(part.bus.activity, [this, busy, id](const BusActivity& activity) {
      vcd_.set_bits(activity.time, busy, activity.message != nullptr ? 1 : 0);
      if (activity.message != nullptr) vcd_.set_bits(activity.time, id, activity.message->id % (1U << id_bits));
    });
  }

  VcdFile vcd_;
  std::deque<LoopWaves> loops_;
  std::deque<std::vector<TaskWave>> tasks_;  ///< by CPU
  Subscriptions subscriptions_;
};

}  // namespace

std::unique_ptr<Tracer> trace_waves(Bench& bench, OutputFolder& folder) {
  return std::make_unique<WaveTracer>(bench, folder);
}

}  // namespace attensim
