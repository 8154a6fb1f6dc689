#pragma once

#include <attensim/report/envelope.hpp>
#include <attensim/system/bench.hpp>

#include <deque>

namespace attensim {

/// Who had each CPU and bus. It keeps each lane's load over the whole run, and every span at the start of the run and
/// around the first faults.
class Timeline {
 public:
  explicit Timeline(Bench& bench);

  /// Null if there is no lane.
  Json finish();
  /// How far around a moment a view should reach to show a readable number of spans.
  [[nodiscard]] double readable_seconds() const;

 private:
  struct Lane {
    std::string name;
    std::vector<Nanoseconds> busy{};  ///< by slice
    std::vector<Nanoseconds> misses{};
    Nanoseconds until = 0;  ///< the end of its last frame
    Nanoseconds busy_since = never;
  };
  struct Span {
    std::size_t lane;
    Nanoseconds from;
    Nanoseconds to;
  };

  void watch_cpu(Bench::CpuPart& part, std::size_t share);
  void watch_runs(Bench::CpuPart& part, std::function<std::size_t(const JobTransition&)> lane_of);
  void watch_bus(Bench::BusPart& part, std::size_t share);
  void watch_cores_and_locks(Bench::CpuPart& part);
  void watch_ports(Bench::BusPart& part);
  /// Empty if there is no room.
  std::optional<std::size_t> add_spare_lane(const std::string& resource, const std::string& name);
  void switch_lane(std::size_t lane, bool is_busy, Nanoseconds time);
  /// Returns the lane of each name. Those beyond a resource's share of lanes have one together.
  std::vector<std::size_t> add_lanes(const std::string& resource, const std::vector<std::string>& names,
                                     std::size_t share);
  void add_span(const Span& span);
  void add_miss(std::size_t lane, Nanoseconds deadline);
  void keep_detail(Nanoseconds moment);
  [[nodiscard]] int kinds_of_loop_fault() const;

  Bench& bench_;
  Slices slices_;
  std::vector<Lane> lanes_;
  std::vector<Span> kept_;
  std::deque<Span> recent_;  ///< by their ends; a miss is known only when its job ends, which may be much later
  std::vector<Nanoseconds> windows_{0};  ///< their starts and ends in turn
  std::size_t still_to_keep_;
  std::int64_t spans_ = 0;
  int loop_faults_ = 0;
  Subscriptions subscriptions_;
};

}  // namespace attensim
