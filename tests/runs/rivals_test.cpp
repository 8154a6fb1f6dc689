#include "support/plants.hpp"
#include "support/program.hpp"

#include <attensim/scenario/write.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

using namespace attensim;
using namespace attensim::test;

namespace {

/// For each public plant that is proven: MAC's mean interval from random starts, over the period of a discrete LQR.
std::vector<double> leads_over_rivals(double share, const char* period_key) {
  std::vector<double> leads;
  const Json rivals = Json::parse(slurp(reference("data/rivals.json")));
  for (const auto& [name, rival] : rivals["plants"].items()) {
    if (rival[period_key].is_null()) continue;
    const double period = rival[period_key];
    const fs::path plant = reference("data/plants/" + name + ".yaml");
    const Index states = load_scenario(plant).loops[0].config.law.model.states();
    RandomStream random(1, name);
    std::vector<std::string> starts(4);
    for (std::string& start : starts) start = vector_json(random_matrix(random, states, 1)).dump();
    const fs::path folder = scratch("sweep");
    program({"sweep", plant, "-o", folder, "--trace", "csv", "--vary",
             fmt::format("loops.main.plant.x0={}", fmt::join(starts, ",")), "--set",
             fmt::format("loops.main.plant.uncertainty={}", share), "--set",
             "loops.main.controller.gain=" + rival["gain"].dump(), "--set",
             "loops.main.controller.beta=" + rival["beta"].dump(), "--set",
             fmt::format("duration={:.4f} s", 25 * period), "--set",
             fmt::format("loops.main.plant.step={:.6f} s", period / 40)});
    if (Json::parse(slurp(folder / "runs/000000/design.json"))["holds"] != true) continue;
    double sum = 0;
    for (const auto& run : fs::directory_iterator(folder / "runs")) {
      const Json summary = Json::parse(slurp(run.path() / "summary.json"));
      BOOST_TEST(summary["passed"] == true, name);
      sum += to_seconds(summary["loops"]["main"]["mean_interval_ns"].get<Nanoseconds>());
    }
    leads.push_back(sum / static_cast<double>(starts.size()) / period);
    BOOST_TEST_MESSAGE(name << ": " << leads.back());
  }
  std::ranges::sort(leads);
  return leads;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(external_rivals)

BOOST_AUTO_TEST_CASE(on_an_exact_model_mac_waits_longer_than_every_rival) {
  const std::vector<double> leads = leads_over_rivals(0, "period");
  BOOST_REQUIRE(leads.size() == 14U);
  BOOST_TEST((leads.front() >= 1 && leads[6] >= 1.5));
}

BOOST_AUTO_TEST_CASE(at_two_percent_a_proof_costs_little_against_rivals_that_have_none) {
  const std::vector<double> leads = leads_over_rivals(0.02, "period_at_2_percent");
  BOOST_REQUIRE(leads.size() >= 10U);
  BOOST_TEST(leads[(leads.size() - 1) / 2] >= 0.8);
}

BOOST_AUTO_TEST_CASE(the_audit_finds_no_fault_on_the_model_or_at_a_corner) {
  for (const Words& plant : {Words{}, Words{of_plant("model={B: [[0, 0], [5.679, 0], [1.136, -3.146], [1.136, 0]]}"),
                                            of_plant("B=[[0, 0], [5.96, 0], [1.08, -2.99], [1.19, 0]]")}}) {
    const Run run(example("reactor-robust"), plant);
    BOOST_TEST((run.status == 0 && run.json("design.json")["loops"]["reactor"]["covers_plant"] == true));
    BOOST_TEST(passes_audit(run));
  }
}

BOOST_AUTO_TEST_SUITE_END()
