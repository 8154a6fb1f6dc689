#include <attensim/control/discretise.hpp>
#include <attensim/core/random.hpp>
#include <attensim/robust/envelope_plan.hpp>
#include <attensim/target/self_test_records.hpp>

namespace attensim {
namespace {

class Recorder {
 public:
  Recorder(const LawConfig& config, const LawContext& context, Precision precision)
      : config_(config),
        delay_(context.delay),
        precision_(precision),
        referee_(make_referee(config, context, precision)) {}

  /// A state of about that size, with no input held.
  Request random_request(double size) {
    Request request{Vector(config_.model.states()), Vector::Zero(config_.model.inputs()), random_grant()};
    for (double& entry : request.sample) entry = size * random_.normal();
    return request;
  }

  void add(Request request) {
    // The referee must see the numbers that the export will.
    if (precision_ == Precision::float32) {
      request.sample = request.sample.cast<float>().cast<double>();
      request.held = request.held.cast<float>().cast<double>();
    }
    records_.push_back({request, envelope_at(request), referee_->expect(request, envelope_at(request))});
  }

  void add_trajectory(Request request) {
    constexpr int steps = 4;
    constexpr double largest = 1e20;  // well inside the range of float
    const Hold lead = discretise(config_.model, to_seconds(delay_));
    for (int step = 0; step < steps && norm_inf(request.sample) < largest && norm_inf(request.held) < largest; ++step) {
      add(request);
      const Nanoseconds interval = config_.intervals[decide(request).interval];
      const Hold hold = discretise(config_.model, to_seconds(interval - delay_));
      const Vector predicted = lead.F * request.sample + lead.G * request.held;
      request = {hold.F * predicted + hold.G * input_, input_, random_grant()};
    }
  }

  /// Adds two states that are close together and decided differently, where even a small fault in a table shows.
  void add_boundary(double size) {
    constexpr int attempts = 8;
    constexpr int halvings = 8;
    Request inside = random_request(size);
    Request outside = inside;
    const auto is_inside = [&, first = decide(inside)](const Request& request) {
      const attn_decision decision = decide(request);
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

  /// From now on a law's envelope is this many times the sample. With 0 it starts anew.
  void set_room(double room) { room_ = room; }

 private:
  [[nodiscard]] double envelope_at(const Request& request) const {
    return static_cast<float>(room_ * norm_inf(request.sample));
  }
  attn_decision decide(const Request& request) { return referee_->decide(request, envelope_at(request), input_); }
  int random_grant() { return static_cast<int>(random_.between(0, std::ssize(config_.intervals) - 1)); }

  const LawConfig& config_;
  Nanoseconds delay_;
  Precision precision_;
  std::unique_ptr<Referee> referee_;
  Vector input_;
  double room_ = 0;
  RandomStream random_{1, "self-test"};
  std::vector<SelfTestRecord> records_;
};

}  // namespace

std::vector<SelfTestRecord> self_test_records(const LawConfig& config, const LawContext& context, Precision precision) {
  Recorder recorder(config, context, precision);
  recorder.add(recorder.random_request(0));
  for (const double size : {1e1, 1e0, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5}) {
    recorder.set_room(0);
    recorder.add_trajectory(recorder.random_request(size));
    if (config.plan) recorder.set_room(0.8 * config.plan->gain);
    recorder.add_boundary(size);
    Request without_allowance = recorder.random_request(size);
    without_allowance.allowance.iterations = 0;
    recorder.add(without_allowance);
  }
  return recorder.records();
}

}  // namespace attensim
