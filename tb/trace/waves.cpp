#include <attensim/trace/tracer.hpp>
#include <attensim/trace/vcd_file.hpp>

#include <fmt/format.h>

#include <cmath>

namespace attensim {
namespace {

constexpr const char* task_states = "task_states.txt";

/// The text of a GTKWave save file.
class View {
 public:
  // GTKWave's trace flags.
  static constexpr unsigned binary = 0x28;
  static constexpr unsigned hexadecimal = 0x22;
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
    for (Bench::BusPart& part : bench.buses) trace_bus(part, view);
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
    std::int64_t jobs = 0;
    bool running = false;
  };

  void trace_cpu(Bench::CpuPart& part, View& view) {
    std::vector<TaskWave> waves;
    view.heading("cpu " + part.spec.name);
    vcd_.open_scope(part.spec.name);
    for (const auto& entry : part.monitor.entries()) {
      vcd_.open_scope(entry.name);
      waves.push_back({vcd_.declare("state", 2)});
      vcd_.close_scope();
      view.show_translated(fmt::format("+{{{1}}} {0}.{1}.state[1:0]", part.spec.name, entry.name), task_states);
    }
    vcd_.close_scope();
    subscriptions_.add(part.cpu.transitions, [this, tasks = std::move(waves)](const JobTransition& transition) mutable {
      using Kind = JobTransition::Kind;
      TaskWave& task = tasks[transition.initiator];
      if (transition.kind == Kind::released) ++task.jobs;
      if (transition.kind == Kind::ended) --task.jobs;
      if (transition.kind == Kind::dispatched) task.running = true;
      if (transition.kind == Kind::suspended) task.running = false;
      vcd_.set_bits(transition.time, task.state, (task.jobs > 0 ? 1 : 0) + (task.running ? 1 : 0));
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
  Subscriptions subscriptions_;
};

}  // namespace

std::unique_ptr<Tracer> trace_waves(Bench& bench, OutputFolder& folder) {
  return std::make_unique<WaveTracer>(bench, folder);
}

}  // namespace attensim
