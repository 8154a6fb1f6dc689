#include "bench.hpp"

#include <attensim/io/text_file.hpp>
#include <attensim/run/run.hpp>
#include <attensim/system/simulate.hpp>

#include <benchmark/benchmark.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>

namespace attensim::bench {
namespace {

struct Measurement {
  double seconds;
  double events;
};

template <class Work>
double seconds_of(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

Measurement bare_activations() {
  struct Ticker : sc_core::sc_module {
    SC_HAS_PROCESS(Ticker);
    explicit Ticker(const sc_core::sc_module_name& name) : sc_module(name) { SC_METHOD(tick); }
    void tick() { next_trigger(period); }
    sc_core::sc_time period{1, sc_core::SC_NS};
  };
  constexpr double activations = 3e6;
  const Ticker ticker("ticker");
  return {seconds_of([] { sc_core::sc_start(activations, sc_core::SC_NS); }), activations};
}

/// All of a run but reading the scenario and the design: elaboration, simulation and every file.
Measurement timed_run(const Scenario& scenario, bool traced) {
  const SystemDesign design = design_system(scenario);
  const std::filesystem::path folder =
      std::filesystem::temp_directory_path() / fmt::format("attensim-bench-{}", ::getpid());
  Json summary;
  Measurement result{seconds_of([&] { summary = run_to_folder(design, folder, {.csv = traced, .vcd = traced}); }), 0};
  std::filesystem::remove_all(folder);
  for (const auto& [section, entries, count] : {std::array{"cpus", "tasks", "jobs"}, {"buses", "messages", "frames"}}) {
    for (const Json& resource : summary[section]) {
      for (const Json& entry : resource[entries]) result.events += entry[count].get<double>();
    }
  }
  return result;
}

/// SystemC elaborates once in a process, so each pass has its own. The fastest pass counts.
void measure_in_children(benchmark::State& state, const std::function<Measurement()>& measure) {
  double least = 1e9;
  for ([[maybe_unused]] auto pass : state) {
    Measurement result{};
    std::array<int, 2> channel{};
    if (::pipe(channel.data()) != 0) return state.SkipWithError("no pipe");
    const pid_t child = ::fork();
    if (child == 0) {
      result = measure();
      ::_exit(::write(channel[1], &result, sizeof result) > 0 ? 0 : 1);
    }
    ::close(channel[1]);
    const bool heard = ::read(channel[0], &result, sizeof result) == sizeof result;
    ::close(channel[0]);
    rusage usage{};
    ::wait4(child, nullptr, 0, &usage);
    if (!heard) return state.SkipWithError("the run failed");
    state.SetIterationTime(result.seconds);
    least = std::min(least, result.seconds);
    state.counters = {{"seconds", least},
                      {"ns_per_event", 1e9 * least / result.events},
                      {"peak_MiB", static_cast<double>(usage.ru_maxrss) / 1024}};
  }
}

/// `count` tasks, messages or loops that together keep the same load and rate of events.
Scenario crowd(std::string_view kind, int count) {
  Json scenario{{"duration", 100}};
  for (int i = 0; i < count; ++i) {
    const std::string name = fmt::format("n{}", i);
    const Nanoseconds period = count * (400 + 200 * i / count) * microsecond + i;
    if (kind == "tasks")
      scenario["cpus"]["c"]["tasks"][name] = {{"period", format_time(period)}, {"wcet", "300 us"}, {"priority", i}};
    if (kind == "cores") {
      scenario["cpus"]["c"]["cores"] = 4;
      scenario["cpus"]["c"]["tasks"][name] = {{"period", format_time(period)}, {"wcet", "1200 us"}, {"priority", i}};
    }
    if (kind == "messages")
      scenario["buses"]["b"]["messages"][name] = {{"period", format_time(period)}, {"bytes", 8}, {"id", i}};
    if (kind != "loops") continue;
    scenario["cpus"]["c"] = scenario["buses"]["b"] = Json::object();
    scenario["loops"][name] = {
        {"plant", {{"A", 0}, {"B", 1}, {"x0", 1}, {"step", format_time(2 * period)}}},
        {"controller",
         {{"alpha", 0.01}, {"K", -0.1}, {"beta", 0.1}, {"intervals", format_time(4 * period)}, {"solver", "dense"}}},
        {"platform", {{"cpu", "c"}, {"bus", "b"}, {"priority", i}}}};
  }
  return parse_scenario(scenario.dump(), "crowd");
}

/// Four senders that keep one port of a switch 90% busy.
Scenario one_switch() {
  Json network{{"protocol", "ethernet"}, {"propagation", "50 ns"}, {"switches", {{"sw", {{"delay", "8 us"}}}}}};
  network["links"].push_back(Json::array({"sw", "sink"}));
  for (int i = 0; i < 4; ++i) {
    const std::string name = fmt::format("n{}", i);
    network["links"].push_back(Json::array({name, "sw"}));
    network["messages"][name] = {{"from", name},
                                 {"to", "sink"},
                                 {"pcp", i},
                                 {"frame_bytes", 322},
                                 {"period", format_time((120 + i) * microsecond)}};
  }
  return parse_scenario(Json{{"duration", 10}, {"buses", {{"net", network}}}}.dump(), "switch");
}

void add_case(const std::string& name, const std::function<Measurement()>& measure) {
  benchmark::RegisterBenchmark(("simulator/" + name).c_str(), measure_in_children, measure)
      ->Iterations(7)
      ->UseManualTime()
      ->Unit(benchmark::kMillisecond);
}

constexpr std::array crowds{std::pair{"tasks", 30}, std::pair{"messages", 30}, std::pair{"loops", 10}};

}  // namespace

void register_simulator() {
  add_case("bare_method", bare_activations);
  add_case("cores/30/untraced", [] { return timed_run(crowd("cores", 30), false); });
  add_case("switch", [] { return timed_run(one_switch(), false); });
  add_case("cart_pole",
           [] { return timed_run(load_scenario(ATTENSIM_SOURCE_DIR "/tb/scenarios/cart-pole.yaml"), false); });
  for (const bool traced : {false, true}) {
    const std::string mode = traced ? "/traced" : "/untraced";
    for (const int seconds : {10, 100}) {
      add_case(fmt::format("reactor/{}{}", seconds, mode), [=] {
        return timed_run(load_scenario(ATTENSIM_SOURCE_DIR "/tb/scenarios/reactor-mac-can.yaml",
                                       {fmt::format("duration={}", seconds)}),
                         traced);
      });
    }
    for (const auto& [kind, few] : crowds) {
      for (const int count : {few, 10 * few})
        add_case(fmt::format("{}/{}{}", kind, count, mode),
                 [=, what = kind] { return timed_run(crowd(what, count), traced); });
    }
  }
}

void print_simulator_ratios(const Figures& figures) {
  const auto ratio = [&](const std::string& title, const std::string& over, const std::string& under,
                         const char* counter) {
    const auto top = figures.find(fmt::format("simulator/{}:{}", over, counter));
    const auto bottom = figures.find(fmt::format("simulator/{}:{}", under, counter));
    if (top != figures.end() && bottom != figures.end())
      fmt::print("{:<70}{:>6.2f}\n", title, top->second / bottom->second);
  };
  fmt::print("\nThe simulator\n");
  for (const std::string load : {"tasks/30", "messages/30", "reactor/10"})
    ratio("A job or frame in bare SC_METHOD activations, " + load, load + "/untraced", "bare_method", "ns_per_event");
  ratio("A job on four cores, over one on one core", "cores/30/untraced", "tasks/30/untraced", "ns_per_event");
  if (const auto frame = figures.find("simulator/switch:ns_per_event"); frame != figures.end())
    fmt::print("{:<70}{:>6.2f}\n", "Million frames a second through one switch", 1e3 / frame->second);
  ratio("The reactor with VCD and CSV, over without", "reactor/10/traced", "reactor/10/untraced", "seconds");
  for (const std::string mode : {"untraced", "traced"}) {
    ratio("Ten times the duration, " + mode + ": time", "reactor/100/" + mode, "reactor/10/" + mode, "seconds");
    ratio("Ten times the duration, " + mode + ": memory", "reactor/100/" + mode, "reactor/10/" + mode, "peak_MiB");
    for (const auto& [kind, few] : crowds) {
      ratio(fmt::format("Ten times the {}, {}: time for each event", kind, mode),
            fmt::format("{}/{}/{}", kind, 10 * few, mode), fmt::format("{}/{}/{}", kind, few, mode), "ns_per_event");
    }
  }
}

}  // namespace attensim::bench
