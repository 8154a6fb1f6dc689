#include "exports.hpp"

#include <attensim/core/random.hpp>

#include <fstream>

using namespace attensim;
using namespace attensim::test;

namespace {

/// Ways to compile that round differently from the simulator, as far as this processor can run them.
std::vector<Words> roundings() {
#ifdef __x86_64__
  std::vector<Words> commands{{"gcc", "-O2", "-mfpmath=387"}};
  if (__builtin_cpu_supports("fma"))
    commands.insert(commands.end(), {{"gcc", "-O2", "-mfma"}, {"clang", "-std=c99", "-mfma"}});
  return commands;
#else
  return {{"gcc", "-O2", "-ffp-contract=fast"}, {"clang", "-std=c99"}};
#endif
}

/// A chain of integrators with random feedback, driven at its end. Its many zeros make ties between inputs common.
fs::path random_chain(RandomStream& random, int inputs, const Json& controller) {
  const int states = inputs + static_cast<int>(random.between(1, 2));
  std::vector A(states, std::vector<double>(states));
  std::vector B(states, std::vector<double>(inputs));
  for (int i = 0; i + 1 < states; ++i) A[i][i + 1] = 1;
  for (double& entry : A.back()) entry = static_cast<double>(random.between(-2, 2));
  for (int j = 0; j < inputs; ++j) B[states - 1 - j][j] = 1;
  Json scenario{{"duration", 1}};
  scenario["loops"]["chain"] = {{"plant", {{"A", A}, {"B", B}, {"x0", std::vector(states, 0.01)}, {"saturation", 20}}},
                                {"controller", controller}};
  return scratch_file("chain.yaml", scenario.dump());
}

/// Runs the self-test with one file's content replaced.
Outcome self_test_with(const Export& exported, const std::string& file, const std::string& content) {
  const std::string original = slurp(exported.folder / file);
  std::ofstream(exported.folder / file) << content;
  Outcome outcome = build_and_run(Words{"gcc"} + exported.with_self_test());
  std::ofstream(exported.folder / file) << original;
  return outcome;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(export_self_test)

BOOST_AUTO_TEST_CASE(it_holds_under_fused_multiply_adds_and_extended_precision) {
  RandomStream random(1, "chains");
  int count = 0;
  for (const char* law : {"mac", "aac"}) {
    for (const char* select : {"center", "min_input", "lookahead"}) {
      const fs::path scenario =
          random_chain(random, 1 + count++ % 2, {{"law", law}, {"select", select}, {"alpha", 0.7}});
      for (const char* precision : {"float", "double"}) {
        const Export exported(scenario, {"--precision", precision});
        for (const Words& compiler : roundings()) {
          const Outcome outcome = build_and_run(compiler + exported.with_self_test());
          BOOST_TEST(outcome.status == 0, slurp(scenario)
                                              << precision << ' ' << compiler.back() << ": " << outcome.err);
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(it_notices_a_shift_in_any_table_that_the_promise_rests_on) {
  const Export exported(example("reactor-mac-can"), {"--set", of_plant("saturation=8")});
  const std::string source = slurp(exported.folder / "reactor_controller.c");
  for (const std::string table :
       {"prediction", "lyapunov", "scales", "normals", "drifts", "decays", "saturation", "safe_gain"}) {
    // Without its first entry, the others move up by one.
    const std::size_t start = source.find('{', source.find("attn_real " + table + "[")) + 1;
    const std::string shifted = source.substr(0, start) + source.substr(source.find(',', start) + 1);
    const Outcome outcome = self_test_with(exported, "reactor_controller.c", shifted);
    BOOST_TEST(outcome.status > 0, table);
    BOOST_TEST(mentions(outcome.err, "self-test of reactor: record " + std::to_string(outcome.status) + ": "));
  }
}

BOOST_AUTO_TEST_CASE(it_says_which_check_failed) {
  const Export mac(example("reactor-mac-can"), {"--set", of_plant("saturation=8")});
  const Export aac(example("reactor-aac-can"));
  const auto failure = [](const Export& exported, const std::string& fault) {
    const std::string source = slurp(exported.folder / "attn_law.c");
    return self_test_with(exported, "attn_law.c", replaced(source, "return decision;", fault + "\n  return decision;"))
        .err;
  };
  BOOST_TEST(mentions(failure(mac, "u[0] = -u[0];"), "V does not decay at the promised rate"));
  BOOST_TEST(mentions(failure(mac, "u[0] = 9;"), "beyond its saturation"));
  BOOST_TEST(mentions(failure(aac, "u[0] = 9;"), "beyond beta times the state"));
  BOOST_TEST(mentions(failure(mac, "decision.interval /= 2;"), "the interval is not the recorded one"));
  BOOST_TEST(mentions(failure(aac, "decision.rate = 0;"), "the rate is not the recorded one"));
  BOOST_TEST(mentions(failure(aac, "decision.status = ATTN_LIMITED;"), "the status is not the recorded one"));
  BOOST_TEST(mentions(failure(aac, "if (!(size == size)) u[0] = size;"), "not finite"));
}

BOOST_AUTO_TEST_CASE(two_of_them_run_in_one_firmware_and_report_without_printing) {
  const Export sound(paper_pendulum());
  const Export broken(example("reactor-mac-can"), {"--precision", "double"});
  const std::string source = slurp(broken.folder / "reactor_controller.c");
  std::ofstream(broken.folder / "reactor_controller.c") << replaced(source, "3.3123, /* beta */", "0.33,");
  const fs::path main = scratch_file("main.c", R"(
int pendulum_self_test(void), reactor_self_test(void);
extern const char *pendulum_self_test_failure, *reactor_self_test_failure;
int main(void) {
  return !(pendulum_self_test() == 0 && !pendulum_self_test_failure && reactor_self_test() > 0 && reactor_self_test_failure);
}
)");
  const Outcome outcome = build_and_run(Words{"gcc", "-DATTN_SELF_TEST_NO_MAIN", "-DATTN_SELF_TEST_PRINTS=0", main} +
                                        sound.with_self_test() + broken.with_self_test());
  BOOST_TEST((outcome.status == 0 && outcome.err.empty()));
}

BOOST_AUTO_TEST_SUITE_END()
