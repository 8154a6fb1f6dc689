#include <attensim/control/attention_law.hpp>
#include <attensim/control/discretise.hpp>
#include <attensim/target/c_export.hpp>
#include <attensim/target/self_test_records.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

/// The initialiser of an array of double, a row to a line.
std::string rows_of(const Matrix& matrix) {
  std::string text;
  for (const auto& row : matrix.rowwise()) text += fmt::format("\n    {:.17g},", fmt::join(row, ", "));
  return text;
}

}  // namespace

std::string CExport::self_test() const {
  std::map<std::string, std::string> values{
      {"faces", std::to_string(config_.P.rows())},
      {"anytime", std::to_string(tables_.law().anytime)},
      {"beta", fmt::format("{:.17g}", config_.beta)},
      {"rounding", fmt::format("{}", tables_.law().rounding)},
      {"intervals", fmt::format("{}LL", fmt::join(tables_.intervals, "LL, "))},
      {"rates", literals(Eigen::Map<const Vector>(tables_.rates.data(), std::ssize(tables_.rates)))},
      {"prediction", rows_of(tables_.prediction)},
      {"lyapunov", rows_of(config_.P)},
      {"decays", rows_of(tables_.decays)},
      {"saturation", rows_of(tables_.saturation)}};
  for (const Nanoseconds interval : tables_.intervals)
    values["holds"] += rows_of(discretise(config_.model, to_seconds(interval)).joined());
  for (const auto& [request, expected] : self_test_records(config_, context_, precision_)) {
    values["records"] += fmt::format(
        "    {{{{{}}},\n     {{{}}}, {}, {}, {:#x}, {{{}, {}}}, {{{}, {}}}}},\n", literals(request.sample),
        literals(request.held), request.granted, std::min(request.allowance.iterations, iteration_limit(config_)),
        expected.statuses, expected.interval.least, expected.interval.most, expected.rate.least, expected.rate.most);
  }
  return fill("selftest.c.in", std::move(values));
}

}  // namespace attensim
