#include <attensim/control/discretise.hpp>
#include <attensim/controller/grants.hpp>
#include <attensim/laws/law_kind.hpp>
#include <attensim/target/referee.hpp>
#include <attensim/target/replay_test.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

struct Replayed {
  Request request;
  Vector input{};
  Vector tolerance{};
  IndexRange interval{};
};

/// The law on its model, from a random state, with two references, a lost command and a sample that comes late.
std::vector<Request> recorded_run(const LawConfig& config, const LawContext& context, RandomStream& random) {
  constexpr int executions = 32;
  constexpr int lost = 9;
  const Index n = config.model.states();
  const Matrix C = config.tracking ? config.tracking->C : Matrix::Identity(n, n);
  const auto in_float = [](const Vector& values) { return Vector(values.cast<float>().cast<double>()); };
  const std::unique_ptr<Law> law = make_law(config, context);
  Vector x = Vector::NullaryExpr(n, [&] { return 0.1 * random.normal(); });
  Request request{
      .sample = {}, .held = Vector::Zero(config.model.inputs()), .allowance = {0}, .reference = Vector::Zero(C.rows())};
  std::vector<Request> requests;
  for (int k = 0; k < executions && norm_inf(x) + norm_inf(request.held) < 1e12; ++k) {
    for (const Index output : config.tracking&& k % 16 == 0 ? config.tracking->referenced : std::vector<Index>{})
      request.reference[output] = static_cast<float>(0.1 * random.normal());
    request.sample = in_float(C * x);
    request.granted = static_cast<int>(random.between(0, std::ssize(config.intervals) - 1));
    const Decision& decision = law->decide(requests.emplace_back(request));
    const Nanoseconds gap = k == lost       ? context.delay + decision.interval / 7
                            : k == lost + 3 ? decision.interval * 4 / 3
                                            : decision.interval;
    const Hold waiting = discretise(config.model, to_seconds(context.delay));
    const Hold acting = discretise(config.model, to_seconds(gap - context.delay));
    x = waiting.F * x + waiting.G * request.held;
    if (k != lost) request.held = in_float(decision.input);
    x = acting.F * x + acting.G * request.held;
    request.time += gap;
  }
  return requests;
}

/// What rounding can do is found by replaying the run with errors of many times its size.
std::vector<Replayed> with_tolerances(const std::vector<Request>& requests, const LawConfig& config,
                                      const LawContext& context, double error, RandomStream& random) {
  constexpr int replays = 12;
  std::vector<Replayed> records;
  records.reserve(requests.size());
  for (const Request& request : requests) records.push_back({request});
  for (int replay = 0; replay < replays; ++replay) {
    const std::unique_ptr<Law> law = make_law(config, context);
    const auto shaken = [&](double value) { return value * (1 + (replay > 0 ? error * random.normal() : 0)); };
    for (Replayed& record : records) {
      Request request = record.request;
      request.sample = request.sample.unaryExpr(shaken).eval();
      request.held = request.held.unaryExpr(shaken).eval();
      const Decision& decision = law->decide(request);
      if (replay == 0) {
        record.input = decision.input;
        record.tolerance = Vector::Constant(record.input.size(), error * norm_inf(record.input) + 1e-30);
      }
      record.tolerance = record.tolerance.cwiseMax(2 * (decision.input - record.input).cwiseAbs());
      record.interval.include(index_of_interval(config, decision.interval));
    }
  }
  return records;
}

}  // namespace

std::string replay_test(const CText& text, LawConfig law, const LawContext& context, Precision precision) {
  law.solver = "dense";
  RandomStream random(1, "replay");
  const double error = precision == Precision::float32 ? 3e-5 : 1e-11;
  std::string records;
  for (const auto& [request, input, tolerance, interval] :
       with_tolerances(recorded_run(law, context, random), law, context, error, random)) {
    records +=
        fmt::format("    {{{}LL, {{{}}}, {{{}}}, {{{}}}, {},\n     {{{}}}, {{{}}}, {}, {}}},\n", request.time,
                    text.literals(request.sample), text.literals(request.reference), text.literals(request.held),
                    request.granted, text.literals(input), text.literals(tolerance), interval.least, interval.most);
  }
  return text.fill(
      "replay.c.in",
      {{"records", records}, {"frame", text.fill("selftest_frame.c.in")}, {"main", text.fill("selftest_main.c.in")}});
}

}  // namespace attensim
