#include <attensim/bus/ethernet/topology.hpp>
#include <attensim/bus/protocol.hpp>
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
    if (lanes_.size() < most_lanes) watch_cpu(part, share);
  }
  for (Bench::BusPart& part : bench.buses) {
    if (lanes_.size() < most_lanes) watch_bus(part, share);
  }
  // What is left goes to the parts of a resource.
  for (Bench::CpuPart& part : bench.cpus) watch_cores_and_locks(part);
  for (Bench::BusPart& part : bench.buses) {
    if (protocol_of(part.spec.config).is_switched) watch_ports(part);
  }
}

void Timeline::watch_cpu(Bench::CpuPart& part, std::size_t share) {
  std::vector<std::string> names;
  for (const auto& entry : part.monitor.entries()) names.push_back(entry.name);
  const std::vector<std::size_t> lanes = add_lanes(part.spec.name, names, share);
  watch_runs(part, [lanes](const JobTransition& transition) { return lanes[transition.initiator]; });
  subscriptions_.add(part.cpu.jobs, [this, lanes](const JobRecord& job) {
    if (job.missed) add_miss(lanes[job.initiator], job.deadline);
  });
}

void Timeline::watch_runs(Bench::CpuPart& part, std::function<std::size_t(const JobTransition&)> lane_of) {
  subscriptions_.add(part.cpu.transitions,
                     [this, lane = std::move(lane_of), since = std::vector<Nanoseconds>(part.spec.config.cores)](
                         const JobTransition& transition) mutable {
                       if (transition.kind == JobTransition::Kind::dispatched) since[transition.core] = transition.time;
                       if (transition.kind == JobTransition::Kind::suspended)
                         add_span({lane(transition), since[transition.core], transition.time});
                     });
}

void Timeline::watch_bus(Bench::BusPart& part, std::size_t share) {
  std::vector<std::string> names;
  for (const auto& entry : part.monitor.entries()) names.push_back(lane_name(entry));
  subscriptions_.add(part.bus.frames,
                     [this, &part, lanes = add_lanes(part.spec.name, names, share)](const FrameRecord& frame) {
                       const std::size_t lane = lanes[part.monitor.index_of(frame)];
                       // On a network several frames of one message are on their way at once.
                       const Nanoseconds end = std::min(frame.end, now());
                       if (frame.start != never)
                         add_span({lane, std::clamp(std::exchange(lanes_[lane].until, end), frame.start, end), end});
                       if (frame.missed) add_miss(lane, std::min(frame.deadline, end));
                     });
}

std::optional<std::size_t> Timeline::add_spare_lane(const std::string& resource, const std::string& name) {
  if (lanes_.size() >= most_lanes) return std::nullopt;
  lanes_.push_back({fmt::format("{}: {}", resource, name), std::vector<Nanoseconds>(slices_.count())});
  return lanes_.size() - 1;
}

void Timeline::watch_cores_and_locks(Bench::CpuPart& part) {
  if (const int cores = part.spec.config.cores; cores > 1 && lanes_.size() + cores <= most_lanes) {
    watch_runs(part, [first = lanes_.size()](const JobTransition& transition) { return first + transition.core; });
    for (int core = 0; core < cores; ++core) add_spare_lane(part.spec.name, fmt::format("core {}", core));
  }
  std::map<std::string, std::optional<std::size_t>, std::less<>> lanes;
  for (const Task& task : part.spec.tasks) {
    for (const Segment& segment : task.segments) {
      for (const std::string& lock : segment.locks) {
        if (!lanes.contains(lock)) lanes[lock] = add_spare_lane(part.spec.name, "lock " + lock);
      }
    }
  }
  subscriptions_.add(part.cpu.lock_transitions, [this, lanes](const LockTransition& transition) {
    const auto lane = lanes.find(transition.lock);
    if (lane != lanes.end() && lane->second) switch_lane(*lane->second, transition.is_held, transition.time);
  });
}

void Timeline::watch_ports(Bench::BusPart& part) {
  const ethernet::Topology topology(part.spec.config);
  std::vector<std::optional<std::size_t>> lanes(topology.ports().size());
  // From the last, because that is where the loops are.
  for (auto entry = part.monitor.entries().rbegin(); entry != part.monitor.entries().rend(); ++entry) {
    if (entry->is_guest) continue;
    for (const int number : topology.route(*entry->message).value_or(ethernet::Route{})) {
      const ethernet::Port& port = topology.ports()[number];
      if (!lanes[number])
        lanes[number] =
            add_spare_lane(part.spec.name, topology.stations()[port.from] + " to " + topology.stations()[port.to]);
    }
  }
  subscriptions_.add(part.bus.activity, [this, lanes](const BusActivity& activity) {
    if (lanes[activity.port]) switch_lane(*lanes[activity.port], activity.message != nullptr, activity.time);
  });
}

void Timeline::switch_lane(std::size_t lane, bool is_busy, Nanoseconds time) {
  const Nanoseconds since = std::exchange(lanes_[lane].busy_since, is_busy ? time : never);
  if (since != never) add_span({lane, since, time});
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
      percent.push_back(
          static_cast<int>(std::ceil(100 * to_seconds(std::min(busy, slices_.width())) / to_seconds(slices_.width()))));
    chart["lanes"].push_back({{"name", lanes_[i].name},
                              {"load", percent},
                              {"spans", seconds_json(spans[i])},
                              {"misses", seconds_json(lanes_[i].misses)}});
  }
  return chart;
}

}  // namespace attensim
