#include "support/plants.hpp"
#include "support/program.hpp"

#include <attensim/synthesis/certificate.hpp>
#include <attensim/synthesis/design.hpp>
#include <attensim/synthesis/feedback_gain.hpp>

using namespace attensim;
using namespace attensim::test;

namespace {

LinearSystem integrator_chain(Index order) {
  LinearSystem chain{Matrix::Zero(order, order), Vector::Unit(order, order - 1)};
  chain.A.diagonal(1).setOnes();
  return chain;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(synthesis)

BOOST_AUTO_TEST_CASE(lqr_has_its_closed_forms) {
  BOOST_TEST(norm_inf(lqr_gain(integrator_chain(2), Matrix::Identity(2, 2), Matrix{{1.0}}, 0) -
                      Matrix{{-1, -std::sqrt(3)}}) < 1e-12);
  // dx/dt = 2 x + u, shifted by 1: K = -(3 + sqrt(9 + 16)).
  BOOST_CHECK_CLOSE_FRACTION(lqr_gain({Matrix{{2.0}}, Matrix{{1.0}}}, Matrix{{16.0}}, Matrix{{1.0}}, 1)(0, 0), -8,
                             1e-12);
}

BOOST_AUTO_TEST_CASE(placed_poles_give_their_polynomial) {
  BOOST_TEST(norm_inf(place_poles(integrator_chain(3), {-2, -2, -2}) - Matrix{{-8, -12, -6}}) < 1e-10);
  BOOST_TEST(norm_inf(place_poles(integrator_chain(3), {{-1, 2}, {-1, -2}, -3}) - Matrix{{-15, -11, -5}}) < 1e-10);
  const LinearSystem reactor = reactor_mac().model;
  BOOST_CHECK_CLOSE_FRACTION(
      spectral_abscissa(reactor.A + reactor.B * place_poles(reactor, {{-3, 1}, {-3, -1}, -4, -5})), -3, 1e-9);
  BOOST_CHECK_THROW(place_poles({Matrix{{-1, 0}, {0, 1}}, Matrix{{0.0}, {1.0}}}, {-2, -3}), NumericalError);
}

BOOST_AUTO_TEST_CASE(every_kind_of_spectrum_gets_a_function_with_few_rows) {
  struct Case {
    Eigenvalues poles;
    Index most_rows;
  };
  for (const auto& [poles, most_rows] :
       {Case{{-2, -3, -4}, 3}, Case{{-2, -2, -2, -2}, 4}, Case{{{-3, 1}, {-3, -1}}, 2}, Case{{{-2, 6}, {-2, -6}}, 13},
        Case{{{-3, 2}, {-3, -2}, {-3, 2}, {-3, -2}}, 8}}) {
    const LinearSystem chain = integrator_chain(std::ssize(poles));
    const LawConfig law = design_controller({.model = chain, .alpha = 1, .K = place_poles(chain, poles)});
    const Certificate certificate = certify(law);
    BOOST_TEST(certificate.certified());
    BOOST_TEST(certificate.paper.alpha_hat > 1);
    BOOST_TEST(law.P.rows() <= most_rows);
  }
}

BOOST_AUTO_TEST_CASE(every_law_is_designed_from_the_plant_and_the_rate) {
  for (const auto name : law_names()) {
    if (!kind_named(name).traits.knows_held_input) continue;  // the user's own controllers are given
    const LawConfig law = design_controller({.name = std::string(name), .model = reactor_mac().model, .alpha = 1.96});
    BOOST_TEST(certify(law).certified(), name);
    BOOST_TEST(law.intervals.front() >= 10 * millisecond, name);
    if (traits_of(law).is_anytime()) BOOST_TEST((law.rates.front() == 1.96 && law.rates.size() > 2));
  }
}

BOOST_AUTO_TEST_CASE(a_required_gain_is_met_or_reported) {
  const LawConfig wanted{.model = {Matrix{{0, 1, 0}, {0, -1, 80}, {0, -700, -15}}, Matrix{{0.0}, {0.0}, {-60.0}}},
                         .alpha = 0.05};
  const double free_gain = certify(design_controller(wanted)).gain.value();
  const Certificate met = certify(design_controller(wanted, {.gain = free_gain / 2}), free_gain / 2);
  BOOST_TEST((met.gain.value() <= free_gain / 2 && met.advice.empty()));
  const LawConfig pendulum{.model = {Matrix{{0, 1}, {9.81, 0}}, Matrix{{0.0}, {1.0}}}, .alpha = 2};
  BOOST_TEST(certify(design_controller(pendulum, {.gain = 8})).gain.value() <= 8);
  BOOST_TEST(
      mentions(certify(design_controller(wanted, {.gain = 1.01}), 1.01).advice.at(0), "gain of 1.01 is not met"));
}

BOOST_AUTO_TEST_CASE(an_uncertified_design_says_no_and_still_runs) {
  const std::string too_fast = of_controller("rates=[3, 4]");
  const Outcome design = program({"design", example("reactor-aac-ideal"), "--json", "--set", too_fast});
  BOOST_TEST(design.status == 1);
  BOOST_TEST(Json::parse(design.out)["loops"]["reactor"]["certificate"] == "refuted");
  const Run run(example("reactor-aac-ideal"), {too_fast});
  BOOST_TEST(mentions(run.err, "warning: Loop reactor is not certified"));
  BOOST_TEST(slurp(run.folder / "design.json") == design.out);
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(external_plants)

BOOST_AUTO_TEST_CASE(every_public_plant_is_certified_runs_and_passes_the_audit) {
  int plants = 0;
  for (const auto& file : fs::directory_iterator(reference("data/plants"))) {
    const Run run(file, {"loops.main.plant.step=10 ms"});
    BOOST_TEST(run.status == 0, file.path() << run.out);
    BOOST_TEST(run.json("design.json")["loops"]["main"]["certified"] == true, file.path());
    BOOST_TEST(passes_audit(run));
    ++plants;
  }
  BOOST_TEST(plants == 21);
}

BOOST_AUTO_TEST_SUITE_END()
