#include "support/agreement.hpp"
#include "support/plants.hpp"
#include "support/program.hpp"

#include <attensim/lp/solver.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

using namespace attensim;
using namespace attensim::test;

namespace {

struct SlabProgram {
  Matrix normals;
  Vector offsets;
  Vector limits;
  Vector bounds;

  /// The t that the goal gives this input.
  [[nodiscard]] double value(attn_goal goal, const Vector& u) const {
    const Vector sizes = (offsets + normals * u).cwiseAbs();
    const double box = (bounds - u.cwiseAbs()).minCoeff();
    if (goal == ATTN_CENTER) return std::min(box, (limits - sizes).minCoeff());
    BOOST_TEST((goal == ATTN_SMALLEST ? (limits - sizes).minCoeff() : box) > -1e-9);
    return goal == ATTN_SMALLEST ? box : 1 - sizes.cwiseQuotient(limits).maxCoeff();
  }

  /// 0 for an empty set, which rounding cannot tell from one that is a single point.
  [[nodiscard]] double optimum(const char* solver, attn_goal goal) const {
    const lp::Shape shape{static_cast<int>(normals.rows()), static_cast<int>(normals.cols())};
    const attn_query query{goal,           shape.inputs,  shape.rows,    shape.rows, normals.data(),
                           offsets.data(), limits.data(), bounds.data(), 500,        0};
    Vector u(shape.inputs);
    const attn_outcome outcome = lp::solvers().at(solver)(shape)->solve(query, u.data()).outcome;
    BOOST_REQUIRE(outcome != ATTN_GAVE_UP);
    return outcome == ATTN_SOLVED ? value(goal, u) : 0;
  }
};

}  // namespace

BOOST_AUTO_TEST_SUITE(dense_solver)

BOOST_AUTO_TEST_CASE(every_goal_has_the_optimum_of_lp_solve_even_when_degenerate) {
  RandomStream random(1, "slabs");
  int empty = 0;
  for (int trial = 0; trial < 400; ++trial) {
    const Index m = random.between(1, 12);
    const Index rows = random.between(1, 60);
    SlabProgram program{random_matrix(random, rows, m), random_matrix(random, rows, 1), Vector::Constant(rows, 1.75),
                        Vector::Constant(m, 3)};
    if (trial % 2 == 0) {  // many constraints through each vertex, and parallel faces
      program.normals = program.normals.array().round().min(1).max(-1);
      program.offsets = program.offsets.array().round();
    }
    program.normals /= std::max(1.0, program.normals.rowwise().norm().maxCoeff());
    for (const attn_goal goal : {ATTN_CENTER, ATTN_SMALLEST, ATTN_LEAST_BAD}) {
      if (goal == ATTN_SMALLEST && program.optimum("lp_solve", ATTN_CENTER) < 1e-8) continue;
      const double expected = program.optimum("lp_solve", goal);
      empty += expected == 0 ? 1 : 0;
      BOOST_TEST(std::abs(program.optimum("dense", goal) - expected) < 1e-8, "trial " << trial << ", goal " << goal);
    }
  }
  BOOST_TEST((empty > 50 && empty < 350));
}

BOOST_AUTO_TEST_CASE(it_chooses_the_rungs_that_lp_solve_does) {
  const Agreement agreement = compare_solvers(30, 150);
  BOOST_TEST(agreement.states == 4500);
  BOOST_TEST(agreement.differences == 0);
  BOOST_TEST(agreement.broken_promises == 0);
  BOOST_TEST(agreement.cut_short == 0);
}

BOOST_AUTO_TEST_CASE(lookahead_lengthens_the_intervals_and_is_paid_for) {
  RandomStream random(1, "starts");
  std::map<std::string, double> mean;
  for (int start = 0; start < 20; ++start) {
    const std::string x0 = of_plant(fmt::format("x0=[{}]", fmt::join(Vector(random_matrix(random, 4, 1)), ", ")));
    for (const std::string select : {"center", "lookahead"}) {
      const Run run(example("reactor-mac-ideal"), {x0, "duration=10", of_controller("select=" + select)}, "none");
      BOOST_TEST(run.status == 0);
      mean[select] += run.total("/loops/reactor/mean_interval_ns") / 20e9;
    }
  }
  BOOST_TEST_MESSAGE("mean interval: center " << mean["center"] << " s, lookahead " << mean["lookahead"] << " s");
  BOOST_TEST((mean["lookahead"] >= 0.62 && mean["lookahead"] > mean["center"]));
  const auto first_compute = [](const std::string& select) {
    return Run(example("reactor-mac-can"), {of_controller("select=" + select)})
        .table("reactor.executions.csv")
        .at(0)
        .real("compute_ns");
  };
  BOOST_TEST(first_compute("lookahead") > first_compute("center"));
}

BOOST_AUTO_TEST_CASE(no_decision_exceeds_the_worst_case_work) {
  RandomStream random(1, "work");
  for (int trial = 0; trial < 24; ++trial) {
    LawConfig law = random_law(random, random.between(2, 6), random.between(2, 4), trial % 2 == 0 ? "mac" : "aac");
    law.solver = "dense";
    law.select = static_cast<Selection>(trial % 3);
    const Work worst = kind_of(law).worst_work(law);
    const auto controller = make_law(law);
    for (const Request& request : trajectory_requests(law, random, 40)) {
      const Decision& decision = controller->decide(request);
      const Work& work = decision.work;
      BOOST_TEST((work.solves <= worst.solves && work.iterations <= worst.iterations &&
                  work.states_prepared <= worst.states_prepared));
      BOOST_TEST(worst_decay_ratio(law, request.sample, decision) <= 1 + 1e-9);
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_SUITE(external_dense_solver)

BOOST_AUTO_TEST_CASE(the_audit_passes_with_every_selection) {
  for (const auto& file : fs::directory_iterator(reference("scenarios"))) {
    for (const std::string select : {"center", "min_input", "lookahead"}) {
      const Run run(file, {of_controller("solver=dense"), of_controller("select=" + select), "duration=3"});
      BOOST_TEST(run.status == 0, run.out);
      BOOST_TEST(passes_audit(run));
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
