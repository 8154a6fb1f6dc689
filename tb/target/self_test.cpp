#include <attensim/control/discretise.hpp>
#include <attensim/laws/law_kind.hpp>
#include <attensim/robust/envelope_tables.hpp>
#include <attensim/target/c_export.hpp>
#include <attensim/target/replay_test.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace attensim {
namespace {

/// The initialiser of an array of double, a row to a line.
std::string rows_of(const Matrix& matrix) {
  std::string text;
  for (const auto& row : matrix.rowwise()) text += fmt::format("\n    {:.17g},", fmt::join(row, ", "));
  return text;
}

std::string exactly(double value) { return fmt::format("{:.17g}", value); }

template <class Value>
const Value& member_of(const CoreLaw& core, std::string_view name) {
  return std::get<Value>(std::ranges::find(core.structs.back().members, name, &CoreStruct::Member::name)->value);
}

}  // namespace

std::string CExport::promise_check(const std::vector<SelfTestRecord>& records) const {
  if (!keeps_envelope(config_)) {
    std::string holds;
    for (const Nanoseconds interval : core_.intervals)
      holds += rows_of(discretise(config_.model, to_seconds(interval)).joined());
    return text_.fill(
        "selftest_decay.c.in",
        {{"faces", std::to_string(config_.P.rows())}, {"lyapunov", rows_of(config_.P)}, {"holds", holds}});
  }
  Vector envelopes(std::ssize(records));
  std::ranges::transform(records, envelopes.begin(), &SelfTestRecord::envelope);
  std::map<std::string, std::string> values{{"first_rows", "0"},
                                            {"state_gain", exactly(member_of<double>(core_, "state_gain"))},
                                            {"held_gain", exactly(config_.plan->held_gain)},
                                            {"envelopes", text_.literals(envelopes, "\n    ")}};
  Index rows = 0;
  for (const Rung& rung : config_.plan->rungs) {
    Matrix both(rung.rows.size(), 2 * rung.rows.centre.cols());
    both << rung.rows.centre, rung.rows.radius;
    values["gains"] += rows_of(rung.gain);
    values["rows"] += rows_of(both);
    values["first_rows"] += fmt::format(", {}", rows += both.rows());
  }
  values["row_count"] = std::to_string(rows);
  return text_.fill("selftest_envelope.c.in", std::move(values));
}

std::string CExport::self_test() const {
  if (!solves_programs() || config_.tracking) return replay_test(text_, config_, context_, precision_);
  const std::vector<SelfTestRecord> records = self_test_records(config_, context_, precision_);
  const double rounding =
      keeps_envelope(config_) ? rounding_of(config_.model, precision_) : member_of<double>(core_, "rounding");
  std::map<std::string, std::string> values{
      {"core", core_.structs.back().core},
      {"frame", text_.fill("selftest_frame.c.in")},
      {"main", text_.fill("selftest_main.c.in")},
      {"strays", keeps_envelope(config_) && config_.model.inputs() > 1 ? "3" : "0"},
      {"anytime", std::to_string(member_of<int>(core_, "anytime"))},
      {"beta", exactly(config_.beta)},
      {"rounding", exactly(rounding)},
      {"intervals", CText::literals(core_.intervals)},
      {"rates", text_.literals(core_.rates)},
      {"prediction", rows_of(member_of<Matrix>(core_, "prediction"))},
      {"decays", rows_of(member_of<Matrix>(core_, "decays"))},
      {"saturation", rows_of(member_of<Matrix>(core_, "saturation"))},
      {"promise", promise_check(records)}};
  for (const auto& [request, envelope, expected] : records) {
    values["records"] += fmt::format(
        "    {{{{{}}},\n     {{{}}}, {}, {}, {:#x}, {{{}, {}}}, {{{}, {}}}}},\n", text_.literals(request.sample),
        text_.literals(request.held), request.granted, std::min(request.allowance.iterations, core_.iteration_limit),
        expected.statuses, expected.interval.least, expected.interval.most, expected.rate.least, expected.rate.most);
  }
  return text_.fill("selftest.c.in", std::move(values));
}

}  // namespace attensim
