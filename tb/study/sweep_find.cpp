#include <attensim/io/errors.hpp>
#include <attensim/io/progress.hpp>
#include <attensim/io/quantity.hpp>
#include <attensim/io/text.hpp>
#include <attensim/study/process_pool.hpp>
#include <attensim/study/sweep.hpp>

#include <fmt/format.h>

#include <numeric>

namespace attensim {
namespace {

/// Values of one kind of quantity, as numbers and as a scenario takes them.
struct Scale {
  double (*parse)(std::string_view);
  std::string (*text)(double);
};

std::optional<Scale> scale_of(std::string_view low, std::string_view high) {
  static constexpr std::array scales{Scale{parse_real, [](double value) { return fmt::format("{}", value); }},
                                     Scale{[](std::string_view text) {
                                             return text.ends_with('%') ? parse_real(text.substr(0, text.size() - 1))
                                                                        : 100 * parse_real(text);
                                           },
                                           [](double value) { return fmt::format("{}%", value); }},
                                     Scale{[](std::string_view text) { return static_cast<double>(parse_time(text)); },
                                           [](double value) { return format_time(std::llround(value)); }},
                                     Scale{parse_frequency, [](double value) { return format_rate(value, "Hz"); }},
                                     Scale{parse_bitrate, [](double value) { return format_rate(value, "bit/s"); }}};
  for (const Scale& scale : scales) {
    try {
      scale.parse(low);
      scale.parse(high);
      return scale;
    } catch (const ValueError&) {
      continue;
    }
  }
  return std::nullopt;
}

/// In three digits, and by ratio where the ends are far apart. It is one of the ends once they are that near.
double between(double low, double high, double least_step, bool is_whole) {
  const double middle = low > 0 && high > 3 * low ? std::sqrt(low * high) : (low + high) / 2;
  if (is_whole) return std::floor(middle);
  if (high - low <= std::max(least_step, 0.01 * std::min(std::abs(low), std::abs(high)))) return low;
  return parse_real(fmt::format("{:.3g}", middle));
}

class Search {
 public:
  Search(SweepPlan plan, const std::filesystem::path& folder, int jobs)
      : plan_(std::move(plan)),
        folder_(folder),
        jobs_(jobs),
        runs_a_value_(plan_.size() / 2),
        values_(plan_.axes.front().values) {
    values_.clear();
  }

  /// Whether every run with this value passes.
  bool passes(const std::string& value) {
    std::vector<std::size_t> indices(runs_a_value_);
    std::iota(indices.begin(), indices.end(), values_.size() * runs_a_value_);
    values_.push_back(value);
    bar_.show(std::min(static_cast<double>(values_.size()) / 12, 1.0), "trying " + value);
    run_in_processes(
        indices, jobs_, [&](std::size_t index) { plan_.run(index, folder_); }, [] {});
    if (interrupted()) throw RunError("interrupted");
    bool all_pass = true;
    std::string warning;
    for (const std::size_t index : indices) {
      const RunOutcome outcome = RunOutcome::read(folder_ / SweepPlan::folder_at(index));
      if (outcome.kind == RunOutcome::Kind::unfinished)
        throw RunError(fmt::format("the run at {} did not finish: {}", value, outcome.error));
      if (!outcome.passed() && std::exchange(all_pass, false)) {
        fault_ = first_fault(outcome);
        was_refused_ = outcome.kind == RunOutcome::Kind::bad_input;
      }
      if (outcome.passed() && !outcome.summary["warnings"].empty()) warning = outcome.summary["warnings"][0];
    }
    if (all_pass) warning_ = warning;
    return all_pass;
  }

  /// Of the value that failed last.
  [[nodiscard]] const std::string& fault() const { return fault_; }
  /// Whether that value gave a scenario that cannot be run at all.
  [[nodiscard]] bool was_refused() const { return was_refused_; }
  /// Of the value that passed last.
  [[nodiscard]] const std::string& warning() const { return warning_; }

  /// The plan of all that was run, with the runs renumbered so that the values rise.
  const SweepPlan& sorted(const Scale& scale) {
    const std::vector<std::string> tried = values_;
    std::ranges::stable_sort(values_, {}, scale.parse);
    std::filesystem::rename(folder_ / "runs", folder_ / ".runs");
    std::filesystem::create_directory(folder_ / "runs");
    for (std::size_t index = 0; index < plan_.size(); ++index) {
      const std::size_t place = std::ranges::find(tried, values_[index / runs_a_value_]) - tried.begin();
      std::filesystem::rename(folder_ / ("." + SweepPlan::folder_at(place * runs_a_value_ + index % runs_a_value_)),
                              folder_ / SweepPlan::folder_at(index));
    }
    std::filesystem::remove(folder_ / ".runs");
    return plan_;
  }

 private:
  SweepPlan plan_;
  const std::filesystem::path& folder_;
  int jobs_;
  std::size_t runs_a_value_;
  std::vector<std::string>& values_;  ///< the plan's
  std::string fault_;
  bool was_refused_ = false;
  std::string warning_;
  ProgressBar bar_;
};

/// Whether the key refuses what lies between two whole numbers.
bool takes_whole_numbers(SweepPlan plan, const Scale& scale, double low, double high) {
  if (low != std::floor(low) || high != std::floor(high)) return false;
  plan.axes.front().values = {scale.text(std::floor((low + high) / 2) + 0.5)};
  try {
    static_cast<void>(plan.scenario_at(0));
    return false;
  } catch (const InputError&) {
    return true;
  }
}

}  // namespace

Boundary find_boundary(SweepPlan plan, const std::string& argument, const std::filesystem::path& path,
                       const SweepOptions& options) {
  const auto refuse = [&](const std::string& cause) { return InputError("--find " + in_quotes(argument), 0, cause); };
  const std::size_t equals = argument.find('=');
  const std::size_t dots = argument.find("..", equals);
  if (equals == 0 || dots == std::string::npos) throw refuse("write PATH=LOW..HIGH, as in cpus.ecu.clock=1MHz..1GHz");
  const std::string key(trimmed(argument.substr(0, equals)));
  const std::string first(trimmed(argument.substr(equals + 1, dots - equals - 1)));
  const std::string last(trimmed(argument.substr(dots + 2)));
  const std::optional<Scale> scale = scale_of(first, last);
  if (!scale) throw refuse("both ends must be numbers, shares, times, frequencies or bit rates");
  double low = scale->parse(first);
  double high = scale->parse(last);
  if (!(low < high)) throw refuse("LOW must be below HIGH");
  plan.axes.insert(plan.axes.begin(), {key, {scale->text(low), scale->text(high)}});
  const bool is_whole = takes_whole_numbers(plan, *scale, low, high);

  OutputFolder folder = open_sweep_folder(plan, path, options.restart, argument);
  for (const char* earlier : {"runs", ".runs"}) std::filesystem::remove_all(path / earlier);
  const SharedDesigns designs(path);
  catch_interrupts();
  Search search(plan, path, options.jobs > 0 ? options.jobs : usable_cores());
  const bool low_passes = search.passes(scale->text(low));
  const bool high_passes = search.passes(scale->text(high));
  const double least_step = low > 0 ? 0 : (high - low) / 2000;
  while (low_passes != high_passes) {
    const double middle = scale->parse(scale->text(between(low, high, least_step, is_whole)));
    if (!(middle > low && middle < high)) break;
    (search.passes(scale->text(middle)) == low_passes ? low : high) = middle;
  }

  Boundary boundary{low_passes || high_passes, {}};
  if (low_passes == high_passes) {
    boundary.answer = fmt::format("{} {} at both {} and {}, so there is nothing to bisect.", key,
                                  low_passes ? "passes" : "fails", scale->text(low), scale->text(high));
  } else {
    boundary.answer =
        fmt::format("{} passes at {} and {} at {}.", key, scale->text(low_passes ? low : high),
                    search.was_refused() ? "cannot be run" : "fails", scale->text(low_passes ? high : low));
  }
  if (!search.fault().empty())
    boundary.answer += fmt::format("\nThere {}: {}", search.was_refused() ? "the scenario is refused" : "it fails with",
                                   search.fault());
  if (!search.warning().empty()) boundary.answer += fmt::format("\nWhere it passes, it warns: {}", search.warning());
  write_sweep_results(search.sorted(*scale), folder.add("results.csv"), folder.add("sweep.html"), boundary.answer);
  return boundary;
}

}  // namespace attensim
