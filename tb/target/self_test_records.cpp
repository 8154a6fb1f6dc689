#include <attensim/control/attention_law.hpp>
#include <attensim/control/discretise.hpp>
#include <attensim/core/random.hpp>
#include <attensim/target/self_test_records.hpp>

namespace attensim {
namespace {

/// An export's tables, searched in double. Deciding with stricter and with laxer conditions brackets what the export
/// can decide under any compiler.
class Reference {
 public:
  Reference(const DecayLaw& config, const LawContext& context, Precision precision)
      : tables_(config, context, precision),
        solver_(lp::solvers().at("dense")(program_shape(config))),
        iteration_limit_(iteration_limit(config)),
        workspace_(tables_.workspace_size()),
        input_(config.model.inputs()) {}

  attn_decision decide(const Request& request) { return decide(tables_.law(), request, iteration_limit_); }
  /// Of the latest decision.
  [[nodiscard]] const Vector& input() const { return input_; }

  Expectation expect(const Request& request) {
    Expectation expected;
    const auto allow = [&](const attn_decision& decision) {
      expected.statuses |= 1U << decision.status;
      expected.interval.include(decision.interval);
      expected.rate.include(decision.rate);
    };
    for (const double strictness : {-1.0, 0.0, 1.0}) {
      const Matrix decays = tables_.decays * (1 - strictness * boundary_width());
      attn_law law = tables_.law();
      law.decays = decays.data();
      law.rounding += strictness * boundary_width();
      const attn_decision unhurried = decide(law, request, ample_iterations);
      allow(unhurried);
      if (!may_run_out(unhurried)) continue;
      if (unhurried.status == ATTN_OK) expected.statuses |= 1U << ATTN_LIMITED;
      // If that can happen before the input is selected, anything down to no search at all may be left.
      law.selection = ATTN_SELECT_CENTER;
      if (may_run_out(decide(law, request, ample_iterations))) allow(decide(law, request, 0));
    }
    return expected;
  }

 private:
  static constexpr int ample_iterations = 100'000;

  /// Rounding changes the path of the simplex method, and with it the number of iterations.
  [[nodiscard]] bool may_run_out(const attn_decision& unhurried) const {
    return 2 * unhurried.work.iterations >= iteration_limit_;
  }

  /// The law's own bound on rounding leaves out the solver's, and the tolerance with which answers are checked.
  [[nodiscard]] double boundary_width() const { return std::max(4 * tables_.law().rounding, 1e-9); }

  attn_decision decide(const attn_law& law, const Request& request, int iterations) {
    const attn_request asked{request.sample.data(), request.held.data(), request.granted,
                             std::min(iterations, request.allowance.iterations), 0};
    return attn_decide(&law, solver_->handle(), &asked, workspace_.data(), input_.data());
  }

  LawTables tables_;
  std::unique_ptr<lp::Solver> solver_;
  int iteration_limit_;
  std::vector<double> workspace_;
  Vector input_;
};

class Recorder {
 public:
  Recorder(const DecayLaw& config, const LawContext& context, Precision precision)
      : config_(config), delay_(context.delay), precision_(precision), reference_(config, context, precision) {}

  /// A state of about that size, with no input held.
  Request random_request(double size) {
    Request request{Vector(config_.model.states()), Vector::Zero(config_.model.inputs()), random_grant()};
    for (double& entry : request.sample) entry = size * random_.normal();
    return request;
  }

  void add(Request request) {
    // The reference must see the numbers that the export will.
    if (precision_ == Precision::float32) {
      request.sample = request.sample.cast<float>().cast<double>();
      request.held = request.held.cast<float>().cast<double>();
    }
    records_.push_back({request, reference_.expect(request)});
  }

  void add_trajectory(Request request) {
    constexpr int steps = 4;
    constexpr double largest = 1e20;  // well inside the range of float
    const Hold lead = discretise(config_.model, to_seconds(delay_));
    for (int step = 0; step < steps && norm_inf(request.sample) < largest && norm_inf(request.held) < largest; ++step) {
      add(request);
      const Nanoseconds interval = config_.intervals[reference_.decide(request).interval];
      const Hold hold = discretise(config_.model, to_seconds(interval - delay_));
      const Vector predicted = lead.F * request.sample + lead.G * request.held;
      request = {hold.F * predicted + hold.G * reference_.input(), reference_.input(), random_grant()};
    }
  }

  /// Adds two states that are close together and decided differently, where even a small fault in a table shows.
  void add_boundary(double size) {
    constexpr int attempts = 8;
    constexpr int halvings = 8;
    Request inside = random_request(size);
    Request outside = inside;
    const auto is_inside = [&, first = reference_.decide(inside)](const Request& request) {
      const attn_decision decision = reference_.decide(request);
      return decision.interval == first.interval && decision.rate == first.rate;
    };
    for (int attempt = 0; is_inside(outside); ++attempt) {
      if (attempt == attempts) return;
      outside.sample = random_request(size).sample;
    }
    for (int halving = 0; halving < halvings; ++halving) {
      Request middle = inside;
      middle.sample = (inside.sample + outside.sample) / 2;
      (is_inside(middle) ? inside : outside) = middle;
    }
    add(inside);
    add(outside);
  }

  [[nodiscard]] const std::vector<SelfTestRecord>& records() const { return records_; }

 private:
  int random_grant() { return static_cast<int>(random_.between(0, std::ssize(config_.intervals) - 1)); }

  const DecayLaw& config_;
  Nanoseconds delay_;
  Precision precision_;
  Reference reference_;
  RandomStream random_{1, "self-test"};
  std::vector<SelfTestRecord> records_;
};

}  // namespace

std::vector<SelfTestRecord> self_test_records(const DecayLaw& config, const LawContext& context, Precision precision) {
  Recorder recorder(config, context, precision);
  recorder.add(recorder.random_request(0));
  for (const double size : {1e1, 1e0, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5}) {
    recorder.add_trajectory(recorder.random_request(size));
    recorder.add_boundary(size);
    Request without_allowance = recorder.random_request(size);
    without_allowance.allowance.iterations = 0;
    recorder.add(without_allowance);
  }
  return recorder.records();
}

}  // namespace attensim
