#include <attensim/analysis/workload.hpp>
#include <attensim/bus/ethernet/network_bounds.hpp>

namespace attensim::ethernet {
namespace {

using analysis::Bound;
using analysis::Demand;

/// One message at one port.
struct Visit {
  const Message* message;
  Nanoseconds cost;  ///< of one frame, with its gap
  Nanoseconds period;
  Nanoseconds jitter;
  Bound response;  ///< to the end of that gap

  [[nodiscard]] Demand demand(std::int64_t frames, Nanoseconds held_back = 0) const {
    return {.cost = frames * cost, .period = period, .jitter = std::min(jitter + held_back, never)};
  }
};

/// At most burst + rate t in any span t.
struct LinearWork {
  long double burst = 0;
  long double rate = 0;

  explicit LinearWork(std::span<const Demand> demands) {
    for (const Demand& demand : demands) {
      rate += demand.jitter == never ? 2 : analysis::utilisation(demand);
      burst += static_cast<long double>(demand.cost) + analysis::utilisation(demand) * (demand.jitter + 1);
    }
  }
};

/// What stands in the way of one class at one port. The classes above it must have their bounds.
class ClassAnalysis {
 public:
  ClassAnalysis(const Port& port, int pcp, std::span<Visit* const> visits)
      : gate_(port.gates[pcp]), slope_(port.idle_slopes[pcp] / port.bitrate) {
    Nanoseconds longest = 0;
    for (Visit* visit : visits) {
      const int other = visit->message->pcp;
      if (other == pcp) {
        own_.push_back(visit);
        longest = std::max(longest, visit->cost);
      } else if (other < pcp && gate_.overlaps(port.gates[other])) {
        blocking_ = std::max(blocking_, visit->cost);
      } else if (gate_.overlaps(port.gates[other])) {
        // A shaper or a gate lets work pile up, which then comes in a burst. So does it while this class lacks credit.
        const bool piles_up = slope_ > 0 || port.idle_slopes[other] > 0 || !port.gates[other].is_always_open();
        rivals_.push_back(visit->demand(visit->message->burst, piles_up ? visit->response.value_or(never) : 0));
      }
    }
    // A lower frame that started before the gate opened may still be on the line.
    for (const Nanoseconds pause : gate_.pauses(longest))
      rivals_.push_back({.cost = pause + blocking_, .period = gate_.cycle()});
  }

  /// Returns whether a bound has grown.
  bool widen() {
    const std::vector<Bound> in_any_order =
        slope_ > 0 || own_.empty() ? std::vector<Bound>(own_.size()) : by_busy_period();
    const Bound wait = by_rate_and_latency();
    bool has_grown = false;
    for (std::size_t i = 0; i < own_.size(); ++i) {
      Bound found = in_any_order[i];
      if (wait) found = std::min(found.value_or(never), *wait + own_[i]->cost - served_time(own_[i]->cost));
      if (!own_[i]->response || (found && *found <= *own_[i]->response)) continue;
      own_[i]->response = found;
      has_grown = true;
    }
    return has_grown;
  }

 private:
  [[nodiscard]] std::vector<Bound> by_busy_period() const {
    std::vector<Demand> demands;
    for (const Visit* visit : own_) demands.emplace_back(visit->demand(1)).blocking = blocking_;
    for (const Visit* visit : own_) {
      if (visit->message->burst > 1) demands.push_back(visit->demand(visit->message->burst - 1));
    }
    demands.insert(demands.end(), rivals_.begin(), rivals_.end());
    return analysis::non_preemptive_priority_bounds(demands, 1);
  }

  /// The class is served at `share_` of the line after a latency, and in the order of arrival. This is how long that
  /// takes for all that can be queued.
  Bound by_rate_and_latency() {
    std::vector<Demand> demands;
    demands.reserve(own_.size());
    for (const Visit* visit : own_) demands.push_back(visit->demand(visit->message->burst));
    const LinearWork own(demands);
    const LinearWork others(rivals_);
    share_ = 1 - others.rate;
    long double latency = (others.burst + blocking_) / share_;
    if (slope_ > 0) {
      // Credit comes only while the gate is open, and a wait for it is rounded up.
      const long double open =
          gate_.is_always_open() ? 1 : static_cast<long double>(gate_.open_between(0, gate_.cycle())) / gate_.cycle();
      share_ = std::min(share_, slope_ * open);
      latency += (1 - open) * gate_.cycle() + 1;
    }
    return share_ > 0 && own.rate <= share_ * analysis::full_load ? analysis::rounded_up(latency + own.burst / share_)
                                                                  : std::nullopt;
  }

  [[nodiscard]] Nanoseconds served_time(Nanoseconds work) const { return static_cast<Nanoseconds>(work / share_); }

  const Gate& gate_;
  long double slope_;  ///< as a share of the line; 0 without a shaper
  std::vector<Visit*> own_;
  std::vector<Demand> rivals_;  ///< the higher classes, and the gate's pauses
  Nanoseconds blocking_ = 0;
  long double share_ = 1;
};

class NetworkAnalysis {
 public:
  NetworkAnalysis(const Topology& topology, std::span<const Sender> senders)
      : ports_(topology.ports()), visitors_(ports_.size()) {
    for (const Sender& sender : senders) {
      for (const Message& message : sender.frames) {
        Stream& stream = streams_.emplace_back(Stream{topology.route(message).value()});
        for (const int port : stream.route) {
          const Nanoseconds cost = ports_[port].time_of(frame_bytes(message, message.bytes)) + ports_[port].gap();
          stream.visits.push_back({&message, cost, sender.period, sender.jitter, cost});
        }
      }
    }
    for (Stream& stream : streams_) {
      for (std::size_t hop = 0; hop < stream.route.size(); ++hop)
        visitors_[stream.route[hop]].push_back(&stream.visits[hop]);
    }
  }

  TrafficBounds run() {
    // Around a ring, jitter can feed on itself. What still grows after so many rounds is given up.
    const std::size_t patience = 60 + ports_.size();
    for (std::size_t round = 0; widen_all(); ++round) {
      for (Stream& stream : streams_) pass_on_jitter(stream, round >= patience);
    }
    TrafficBounds bounds{.load = 0};
    for (std::size_t port = 0; port < ports_.size(); ++port) {
      double load = 0;
      for (const Visit* visit : visitors_[port])
        load += static_cast<double>(analysis::utilisation(visit->demand(visit->message->burst)));
      bounds.load = std::max(*bounds.load, load);
    }
    for (const Stream& stream : streams_) conclude(stream, bounds);
    return bounds;
  }

 private:
  struct Stream {
    Route route;
    std::vector<Visit> visits{};
  };

  bool widen_all() {
    bool has_grown = false;
    for (std::size_t port = 0; port < ports_.size(); ++port) {
      for (int pcp = classes; pcp-- > 0;)
        has_grown = ClassAnalysis(ports_[port], pcp, visitors_[port]).widen() || has_grown;
    }
    return has_grown;
  }

  static void pass_on_jitter(Stream& stream, bool gives_up) {
    for (std::size_t hop = 1; hop < stream.visits.size(); ++hop) {
      const Visit& before = stream.visits[hop - 1];
      const Nanoseconds jitter =
          std::min(before.jitter + before.response.value_or(never + before.cost) - before.cost, never);
      if (Nanoseconds& known = stream.visits[hop].jitter; jitter > known) known = gives_up ? never : jitter;
    }
  }

  [[nodiscard]] bool can_overflow(int port, int pcp) const {
    std::int64_t frames = 0;
    for (const Visit* visit : visitors_[port]) {
      if (visit->message->pcp != pcp || frames > ports_[port].room) continue;
      frames += visit->response ? visit->message->burst *
                                      std::min<std::int64_t>(
                                          analysis::releases_in(visit->demand(1), *visit->response - visit->cost + 1),
                                          never / longest_frame / longest_frame)
                                : ports_[port].room + 1;
    }
    return ports_[port].room > 0 && frames > ports_[port].room;
  }

  void conclude(const Stream& stream, TrafficBounds& bounds) const {
    Nanoseconds total = 0;
    bool overflows = false;
    for (std::size_t hop = 0; hop < stream.route.size(); ++hop) {
      const Port& port = ports_[stream.route[hop]];
      const Visit& visit = stream.visits[hop];
      total = std::min(visit.response ? total + *visit.response - port.gap() + port.passage : never, never);
      overflows = overflows || can_overflow(stream.route[hop], visit.message->pcp);
    }
    bounds.responses.push_back(total < never ? Bound(total) : std::nullopt);
    bounds.overflows.push_back(overflows);
  }

  const std::vector<Port>& ports_;
  std::vector<Stream> streams_;
  std::vector<std::vector<Visit*>> visitors_;  ///< by port
};

}  // namespace

TrafficBounds network_bounds(const Topology& topology, std::span<const Sender> senders) {
  return NetworkAnalysis(topology, senders).run();
}

}  // namespace attensim::ethernet
