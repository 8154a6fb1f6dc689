#include <attensim/report/timeline.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

constexpr std::size_t most_lanes = 48;
constexpr std::size_t timeline_slices = 500;
constexpr std::size_t opening_spans = 22'000;
constexpr std::ptrdiff_t spans_beside_a_fault = 400;
constexpr std::size_t remembered_spans = 20'000;
constexpr std::size_t most_spans = 30'000;
constexpr std::size_t most_misses = 100;
constexpr std::size_t most_watched_loops = 8;

Json seconds_json(const std::vector<Nanoseconds>& times) {
  Json list = Json::array();
  for (const Nanoseconds time : times) list.push_back(to_digits(to_seconds(time), 12));
  return list;
}

/// The frames of one of a loop's messages share a lane.
std::string lane_name(const BusMonitor::Entry& entry) {
  return entry.is_guest || entry.message->owner.empty() ? entry.name : entry.name.substr(0, entry.name.rfind('.'));
}

}  // namespace

Timeline::Timeline(Bench& bench)
    : bench_(bench), slices_(bench.scenario.duration, timeline_slices), still_to_keep_(opening_spans) {
  const std::size_t share =
      std::max<std::size_t>(2, most_lanes / std::max<std::size_t>(1, bench.cpus.size() + bench.buses.size()));
  for (Bench::CpuPart& part : bench.cpus) {
    if (lanes_.size() >= most_lanes) break;
    std::vector<std::string> names;
    for (const auto& entry : part.monitor.entries()) names.push_back(entry.name);
    const std::vector<std::size_t> lanes = add_lanes(part.spec.name, names, share);
    subscriptions_.add(part.cpu.transitions,
                       [this, lanes, since = Nanoseconds{0}](const JobTransition& transition) mutable {
                         if (transition.kind == JobTransition::Kind::dispatched) since = transition.time;
                         if (transition.kind == JobTransition::Kind::suspended)
                           add_span({lanes[transition.initiator], since, transition.time});
                       });
    subscriptions_.add(part.cpu.jobs, [this, lanes](const JobRecord& job) {
      if (job.missed) add_miss(lanes[job.initiator], job.deadline);
    });
  }
  for (Bench::BusPart& part : bench.buses) {
    if (lanes_.size() >= most_lanes) break;
    std::vector<std::string> names;
    for (const auto& entry : part.monitor.entries()) names.push_back(lane_name(entry));
    subscriptions_.add(part.bus.frames,
                       [this, &part, lanes = add_lanes(part.spec.name, names, share)](const FrameRecord& frame) {
                         const std::size_t lane = lanes[part.monitor.index_of(frame)];
                         if (frame.start != never) add_span({lane, frame.start, std::min(frame.end, now())});
                         if (frame.missed) add_miss(lane, frame.deadline);
                       });
  }
}

std::vector<std::size_t> Timeline::add_lanes(const std::string& resource, const std::vector<std::string>& names,
                                             std::size_t share) {
  // From the last, because that is where the loops are.
  std::vector<std::size_t> lanes(names.size());
  const std::size_t first = lanes_.size();
  for (std::size_t i = names.size(); i-- > 0;) {
    const std::string name = fmt::format("{}: {}", resource, lanes_.size() - first + 1 < share ? names[i] : "others");
    if (i + 1 == names.size() || (names[i] != names[i + 1] && lanes_.back().name != name))
      lanes_.push_back({name, std::vector<Nanoseconds>(slices_.count())});
    lanes[i] = lanes_.size() - 1;
  }
  return lanes;
}

int Timeline::kinds_of_loop_fault() const {
  int kinds = 0;
  for (std::size_t i = 0; i < std::min(bench_.loops.size(), most_watched_loops); ++i) {
    const LoopMonitor& monitor = bench_.loops[i].monitor;
    for (const Tally& tally : {monitor.violations(), monitor.totals().late, monitor.totals().infeasible})
      kinds += tally.count > 0 ? 1 : 0;
  }
  return kinds;
}

void Timeline::add_span(const Span& span) {
  if (span.to == span.from) return;
  ++spans_;
  for (std::size_t slice = slices_.index(span.from); slice <= slices_.index(span.to); ++slice) {
    const Nanoseconds start = static_cast<Nanoseconds>(slice) * slices_.width();
    lanes_[span.lane].busy[slice] += std::min(span.to, start + slices_.width()) - std::max(span.from, start);
  }
  if (const int faults = kinds_of_loop_fault(); faults > std::exchange(loop_faults_, faults)) keep_detail(now());

  if (still_to_keep_ > 0) {
    kept_.push_back(span);
    if (--still_to_keep_ == 0) windows_.push_back(span.from);
  } else {
    recent_.push_back(span);
    if (recent_.size() > remembered_spans) recent_.pop_front();
  }
}

void Timeline::add_miss(std::size_t lane, Nanoseconds deadline) {
  std::vector<Nanoseconds>& misses = lanes_[lane].misses;
  if (misses.empty()) keep_detail(deadline);
  if (misses.size() < most_misses) misses.push_back(deadline);
}

void Timeline::keep_detail(Nanoseconds moment) {
  if (kept_.size() >= most_spans) return;
  if (still_to_keep_ == 0) {
    const auto at = std::ranges::lower_bound(recent_, moment, {}, &Span::to);
    const auto first = at - std::min(at - recent_.begin(), spans_beside_a_fault);
    const Nanoseconds until = recent_.end() - at > spans_beside_a_fault ? at[spans_beside_a_fault].to : never;
    windows_.push_back(first == recent_.end() ? now() : first->to);
    std::copy_if(first, recent_.end(), std::back_inserter(kept_), [&](const Span& span) { return span.from < until; });
    if (until != never) return windows_.push_back(until);
    recent_.clear();
  }
  still_to_keep_ = std::max<std::size_t>(still_to_keep_, spans_beside_a_fault);
}

double Timeline::readable_seconds() const {
  return to_seconds(now()) * (spans_ > 0 ? std::min(1.0, 100 / static_cast<double>(spans_)) : 0.1);
}

Json Timeline::finish() {
  if (lanes_.empty()) return {};
  if (still_to_keep_ > 0) windows_.push_back(now());
  std::vector<std::vector<Nanoseconds>> spans(lanes_.size());
  for (const Span& span : kept_) spans[span.lane].insert(spans[span.lane].end(), {span.from, span.to});

  Json chart{{"id", "timeline"},
             {"title", "CPU and bus timeline"},
             {"kind", "timeline"},
             {"slice", to_seconds(slices_.width())},
             {"windows", seconds_json(windows_)}};
  for (std::size_t i = 0; i < lanes_.size(); ++i) {
    std::vector<int> percent;
    for (const Nanoseconds busy : lanes_[i].busy)
      percent.push_back(static_cast<int>(std::ceil(100 * to_seconds(busy) / to_seconds(slices_.width()))));
    chart["lanes"].push_back({{"name", lanes_[i].name},
                              {"load", percent},
                              {"spans", seconds_json(spans[i])},
                              {"misses", seconds_json(lanes_[i].misses)}});
  }
  return chart;
}

}  // namespace attensim
