#include "bench.hpp"
#include "support/agreement.hpp"
#include "support/plants.hpp"

#include <attensim/control/attention_law.hpp>
#include <attensim/robust/envelope_tables.hpp>
#include <attensim/robust/sampled_design.hpp>
#include <attensim/synthesis/design.hpp>

#include <benchmark/benchmark.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chrono>

namespace attensim::bench {
namespace {

constexpr std::array plant_names{"reactor", "sampled0", "sampled5", "vehicles9", "random20"};
constexpr std::array state_kinds{"trajectory", "random"};
constexpr std::array methods{"dense", "lp_solve", "glpk", "clp", "as_written"};

/// Five vehicles in a row: their speeds, and the four gaps between them.
LawConfig vehicle_string() {
  LinearSystem model{Matrix::Zero(9, 9), Matrix::Zero(9, 5)};
  for (Index speed = 0; speed < 9; speed += 2) {
    model.A(speed, speed) = -1;
    model.B(speed, speed / 2) = 1;
    if (speed > 0) model.A(speed - 1, speed) = -1;
    if (speed < 8) model.A(speed + 1, speed) = 1;
  }
  return design_controller({.model = model, .alpha = 0.5});
}

LawConfig plant_named(std::string_view name) {
  RandomStream random(1, name);
  if (name == "reactor") return design_controller(test::reactor_mac());
  if (name.starts_with("sampled")) {
    const double share = name == "sampled5" ? 0.05 : 0;
    return design_controller({.model = test::reactor_mac().model,
                              .alpha = 1.96,
                              .beta = 6,
                              .method = Method::sampled,
                              .uncertainty = each_entry_within(share)},
                             {.gain = 5});
  }
  return name == "vehicles9" ? vehicle_string() : test::random_law(random, 20, 4, "mac");
}

/// The paper has no algorithm for `method: sampled`.
bool applies(std::string_view method, std::string_view plant) {
  return method != "as_written" || !plant.starts_with("sampled");
}

std::unique_ptr<Law> law_by(std::string_view method, const LawConfig& config) {
  if (method == "as_written") return make_algorithm_as_written(config);
  const lp::SolverFactory make = method == "glpk"  ? make_glpk_solver
                                 : method == "clp" ? make_clp_solver
                                                   : lp::solvers().at(method);
  if (config.plan)
    return std::make_unique<EnvelopeLaw>(*config.plan, LawContext{}, make, envelope_iteration_limit(config));
  return std::make_unique<AttentionLaw>(decay_law(config), LawContext{}, make(program_shape(decay_law(config))));
}

/// Each state's time is the least of its passes, which leaves out interruptions and the building of models.
void time_decisions(benchmark::State& state, std::string_view plant, std::string_view kind, std::string_view method) {
  using Clock = std::chrono::steady_clock;
  const LawConfig config = plant_named(plant);
  RandomStream random(1, kind);
  std::vector<Request> requests = test::trajectory_requests(config, random, method == "as_written" ? 200 : 1000);
  for (Request& request : requests) {
    if (kind == "random") request.sample = test::random_matrix(random, config.model.states(), 1);
  }
  const auto law = law_by(method, config);
  // The states do not follow each other, and one at rest clears a law's memory.
  const Request at_rest{0 * requests[0].sample, requests[0].held};
  const auto forget_envelope = [&](Law& used) {
    if (config.plan) used.decide(at_rest);
  };
  std::vector<double> times(requests.size(), 1e9);
  for ([[maybe_unused]] auto pass : state) {
    for (std::size_t k = 0; k < requests.size(); ++k) {
      forget_envelope(*law);
      const auto start = Clock::now();
      benchmark::DoNotOptimize(law->decide(requests[k]).interval);
      times[k] = std::min(times[k], std::chrono::duration<double, std::micro>(Clock::now() - start).count());
    }
  }
  const auto reference = law_by("lp_solve", config);
  state.counters["other_interval"] = static_cast<double>(std::ranges::count_if(requests, [&](const Request& request) {
    forget_envelope(*law);
    forget_envelope(*reference);
    return law->decide(request).interval != reference->decide(request).interval;
  }));
  std::ranges::sort(times);
  state.counters["median_us"] = times[times.size() / 2];
  state.counters["worst_us"] = times.back();
}

void count_agreement(benchmark::State& state) {
  for ([[maybe_unused]] auto pass : state) {
    const test::Agreement agreement = test::compare_solvers(200, 500);
    state.counters = {{"states", agreement.states},
                      {"on_boundary", agreement.on_boundary},
                      {"differences", agreement.differences},
                      {"broken_promises", agreement.broken_promises},
                      {"cut_short", agreement.cut_short}};
    if (agreement.differences + agreement.broken_promises > 0) state.SkipWithError("the solvers disagree");
  }
}

}  // namespace

void register_decisions() {
  for (const char* plant : plant_names) {
    for (const char* kind : state_kinds) {
      for (const std::string_view method : methods) {
        if (!applies(method, plant)) continue;
        benchmark::RegisterBenchmark(fmt::format("decision/{}/{}/{}", plant, kind, method).c_str(), time_decisions,
                                     plant, kind, method)
            ->Iterations(method == "dense" ? 20 : 4)
            ->Unit(benchmark::kMillisecond);
      }
    }
  }
  benchmark::RegisterBenchmark("agreement", count_agreement)->Iterations(1)->Unit(benchmark::kSecond);
}

void print_decision_ratios(const Figures& figures) {
  fmt::print("\nA decision in microseconds, median / worst\n{:<22}{:>17}  best peer / dense  as written / lp_solve\n",
             "", fmt::join(methods, ""));
  for (const char* plant : plant_names) {
    for (const char* kind : state_kinds) {
      const auto key = [&](const char* method, const char* counter) {
        return fmt::format("decision/{}/{}/{}:{}", plant, kind, method, counter);
      };
      if (!std::ranges::all_of(methods, [&](const char* method) {
            return !applies(method, plant) || figures.contains(key(method, "median_us"));
          }))
        continue;
      const auto time = [&](const char* method, const char* counter = "median_us") {
        return applies(method, plant) ? figures.at(key(method, counter)) : NAN;
      };
      const auto lead = [&](const char* counter) {
        return std::min({time("lp_solve", counter), time("glpk", counter), time("clp", counter)}) /
               time("dense", counter);
      };
      fmt::print("{:<10}{:<12}", plant, kind);
      for (const char* method : methods)
        fmt::print("{:>17}", fmt::format("{:.4g} / {:.4g}", time(method), time(method, "worst_us")));
      fmt::print("{:>19}{:>23.1f}\n", fmt::format("{:.1f} / {:.1f}", lead("median_us"), lead("worst_us")),
                 time("as_written") / time("lp_solve"));
    }
  }
}

}  // namespace attensim::bench
