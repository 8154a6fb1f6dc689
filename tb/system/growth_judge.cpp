#include <attensim/system/growth_judge.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

constexpr double stray_warning = 10;
constexpr double stray_failure = 100;

constexpr double growth_from_start = 2;
constexpr double growth_from_trough = 5;
/// A kick's swing may be larger on a wrong model than on the right one.
constexpr double kick_allowance = 10;

}  // namespace

GrowthJudge::GrowthJudge(const StateSize& start, double rate, double swing, Nanoseconds duration)
    : rate_(rate), swing_(swing), duration_(duration), unsettled_(start), explained_(start) {
  quarters_.front() = {.start = 0, .peak = start};
}

void GrowthJudge::add(const Passage& passage) {
  unsettled_ = unsettled_ * std::exp(-rate_ * to_seconds(passage.to - passage.from)) + passage.kicks;
  explained_ = explained_.max(unsettled_ + noise_deviations * passage.noise_floor);
  if (const double multiple = (passage.after / explained_).minCoeff() / swing_; multiple > furthest_) {
    furthest_ = multiple;
    furthest_time_ = passage.to;
    furthest_state_ = passage.after[1];
  }

  Quarter& quarter = quarters_.at(passage.to / (duration_ / std::ssize(quarters_) + 1));
  quarter.start = std::min(quarter.start, passage.to);
  quarter.end = passage.to;
  quarter.peak = quarter.peak.max(passage.after);
  quarter.kicks += passage.kicks;
  quarter.noise_variance += passage.noise.square();
  quarter.overdue = quarter.overdue || passage.overdue;
  last_ = passage.after;
}

std::optional<GrowthJudge::Growth> GrowthJudge::growth() const {
  std::vector<Quarter> quarters;
  std::ranges::copy_if(quarters_, std::back_inserter(quarters), [](const Quarter& q) { return q.start != never; });
  if (quarters.size() < 2) return std::nullopt;
  // A swing after lost frames is no growth if it has passed, and neither is one from an earlier quarter.
  const StateSize reached = quarters.back().overdue ? last_ : quarters.back().peak;
  if (reached[0] < quarters[quarters.size() - 2].peak[0]) return std::nullopt;

  Quarter since = quarters.back();
  std::optional<Growth> found;
  for (std::size_t i = quarters.size() - 1; i-- > 0;) {
    const Quarter& earlier = quarters[i];
    since.kicks += earlier.kicks;
    since.noise_variance += earlier.noise_variance;
    since.overdue = since.overdue || earlier.overdue;
    if (i > 0 && since.overdue) continue;
    // A loop that neither grows nor decays would let its noise add up like a random walk.
    const StateSize explained = (i == 0 ? growth_from_start : growth_from_trough) * earlier.peak +
                                kick_allowance * since.kicks + noise_deviations * since.noise_variance.sqrt();
    if ((reached > std::max(swing_ / growth_from_start, 1.0) * explained).all())
      found = {earlier, quarters.back().start, reached[1]};
  }
  return found;
}

bool GrowthJudge::report(Findings& findings, const std::string& causes) const {
  if (const std::optional<Growth> grown = growth()) {
    findings.fail(
        grown->time,
        fmt::format("the state grows: it reaches {:.3g} from here on, against {:.3g} between {} and {}{}", grown->size,
                    grown->from.peak[1], rounded_time(grown->from.start), rounded_time(grown->from.end), causes));
    return true;
  }
  if (furthest_ > stray_warning) {
    findings.report(furthest_ > stray_failure, furthest_time_,
                    fmt::format("the state strays to {:.3g}, which is {:.3g} times what its start and its "
                                "disturbances explain{}",
                                furthest_state_, furthest_, causes));
  }
  return furthest_ > stray_failure;
}

}  // namespace attensim
