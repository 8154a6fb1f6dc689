#include "support/program.hpp"

#include <attensim/controller/control_loop.hpp>
#include <attensim/design/system_design.hpp>
#include <attensim/io/errors.hpp>
#include <attensim/laws/own_law.hpp>
#include <attensim/scenario/write.hpp>

using namespace attensim;
using namespace attensim::test;

namespace {

/// u = step times the number of decisions so far, at its two intervals in turn.
class Staircase final : public Law {
 public:
  explicit Staircase(const LawConfig& config) : config_(config) {}

  const Decision& decide(const Request& request) override {
    BOOST_TEST(request.time == due_);
    decision_.interval = config_.intervals.at(count_ % 2) + std::llround(config_.settings.at("slip")(0, 0));
    decision_.input = ++count_ * config_.settings.at("step");
    due_ += decision_.interval;
    return decision_;
  }

 private:
  LawConfig config_;
  int count_ = 0;
  Nanoseconds due_ = 0;
  Decision decision_;
};

void register_staircase() {
  register_law("staircase", {.settings = {{"step", "one for each input", Setting::Size::inputs},
                                          {.name = "slip", .help = "in ns", .fallback = Matrix{{0.0}}}},
                             .make = [](const LawConfig& config, const LawContext&) {
                               return std::make_unique<Staircase>(config);
                             }});
}

SystemDesign design_staircase(const std::string& controller) {
  return design_system(parse_scenario(
      "duration: 1\nloops: {a: {plant: {A: 0, B: 1, x0: 0}, controller: {law: staircase, " + controller + "}}}",
      "s.yaml"));
}

std::string refusal_of(const std::string& controller) {
  try {
    design_staircase(controller);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

}  // namespace

BOOST_AUTO_TEST_SUITE(own_laws)

BOOST_AUTO_TEST_CASE(a_registered_law_has_settings_and_memory_and_promises_nothing) {
  register_staircase();
  const SystemDesign design = design_staircase("intervals: [1 s, 2 s], staircase: {step: 0.5}");
  BOOST_TEST(mentions(design.verdict(0), "law staircase promises nothing"));
  const std::string stored = scenario_json(design.scenario).dump();
  BOOST_TEST(mentions(stored, R"("staircase":{"step":[[0.5]],"slip":0.0})"));
  BOOST_TEST(scenario_json(design_system(parse_scenario(stored, "s.json")).scenario).dump() == stored);

  ControlLoop loop("loop", design.scenario.loops.front().config);
  sc_core::sc_start(to_sc_time(4 * second));
  BOOST_CHECK_CLOSE(loop.plant().state()[0], 0.5 * (1 + 2 * 2 + 3), 1e-9);
}

BOOST_AUTO_TEST_CASE(its_settings_are_checked_like_any_key) {
  register_staircase();
  BOOST_TEST(mentions(refusal_of("intervals: 1, staircase: {stpe: 1}"), "did you mean 'step'?"));
  BOOST_TEST(mentions(refusal_of("intervals: 1, staircase: {step: [1, 2]}"), "must be 1 by 1: one for each input"));
  BOOST_TEST(mentions(refusal_of("intervals: 1"), "s.yaml:2: loops.a.controller: law staircase needs 'step'"));
  BOOST_TEST(mentions(refusal_of("staircase: {step: 1}"), "needs 'intervals'"));
  BOOST_CHECK_THROW(register_staircase(), std::invalid_argument);
  BOOST_CHECK_THROW(register_law("a,b", {}), std::invalid_argument);
}

BOOST_AUTO_TEST_CASE(an_interval_that_is_not_listed_ends_the_run) {
  register_staircase();
  const ControlLoop loop(
      "loop", design_staircase("intervals: [1 s, 2 s], staircase: {step: 1, slip: 5}").scenario.loops.front().config);
  BOOST_CHECK_EXCEPTION(sc_core::sc_start(to_sc_time(second)), std::exception, [](const std::exception& error) {
    return static_cast<bool>(mentions(error.what(), "not one of its intervals"));
  });
}

BOOST_AUTO_TEST_SUITE_END()
