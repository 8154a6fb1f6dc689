// The measuring half of scripts/calibrate.py: attensim_calibrate SOLVER CORE PRECISION
// Prints a line for each decision: the plant's number, the emulated cycles, the cost terms of the code that was
// measured, and those of the host's decision, which `counted` goes by. In float they can differ. On the generic core
// the cycles are 0, and under callgrind each decision is a dump instead.
#include "support/plants.hpp"

#include <attensim/controller/cost_model.hpp>
#include <attensim/synthesis/feedback_gain.hpp>
#include <attensim/synthesis/lyapunov_function.hpp>
#include <attensim/target/emulated_law.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <valgrind/callgrind.h>
#include <systemc>

namespace {

using namespace attensim;

/// A plain design, as the full one would take minutes under valgrind.
LawConfig quick_law(RandomStream& random) {
  const Index n = random.between(2, random.uniform() < 0.4 ? 4 : 16);
  const Index m = random.between((n + 4) / 5, std::min<Index>(n, 5));
  LawConfig law{.name = random.uniform() < 0.6 ? "mac" : "aac",
                .model = {test::random_matrix(random, n, n) / std::sqrt(n), test::random_matrix(random, n, m)},
                .alpha = 0.2};
  law.K = lqr_gain(law.model, Matrix::Identity(n, n), Matrix::Identity(m, m), 2 * law.alpha);
  law.P = modal_lyapunov_matrix(law.model.A + law.model.B * law.K, law.alpha, 1e3);
  law.beta = 1.5 * norm_inf(law.K);
  const Nanoseconds spacing = random.between(10, traits_of(law).is_anytime() ? 40 : 300) * millisecond;
  for (std::int64_t k = 0, count = random.between(2, 12); k < count; ++k)
    law.intervals.push_back(10 * millisecond + k * spacing);
  for (std::int64_t k = 1, count = random.between(2, 12); k <= count; ++k)
    law.rates.push_back(law.alpha * static_cast<double>(k));
  if (random.uniform() < 0.4) law.select = random.uniform() < 0.5 ? Selection::min_input : Selection::lookahead;
  return law;
}

void measure(int plant, const LawConfig& config, const std::vector<Request>& requests, Law* emulated) {
  const auto law = make_law(config);
  // Firmware builds its models at start-up, so that work is done before the count.
  for (const Request& request : requests) law->decide(request);
  CALLGRIND_START_INSTRUMENTATION;
  for (const Request& request : requests) {
    CALLGRIND_ZERO_STATS;
    const Work work = law->decide(request).work;
    CALLGRIND_DUMP_STATS;

    const Decision measured = emulated != nullptr ? emulated->decide(request) : Decision{.input = {}, .work = work};
    const auto terms = [&](const Work& of) { return cost_terms(of, config.model.states(), config.model.inputs()); };
    fmt::print("{} {} {} {}\n", plant, measured.emulated_cycles, fmt::join(terms(measured.work), " "),
               fmt::join(terms(work), " "));
  }
  CALLGRIND_STOP_INSTRUMENTATION;
}

}  // namespace

int sc_main(int argc, char** argv) {
  if (argc != 4) return 2;
  const std::string core = argv[2];
  const Precision precision = std::string_view(argv[3]) == "float32" ? Precision::float32 : Precision::float64;
  RandomStream random(1, "calibration");
  for (int plant = 0; plant < 80; ++plant) {
    LawConfig law = quick_law(random);
    law.solver = argv[1];
    const auto emulated = core == "generic" ? nullptr : make_emulated_law(law, {}, core, precision);
    measure(plant, law, test::trajectory_requests(law, random, 10), emulated.get());
  }
  return 0;
}
