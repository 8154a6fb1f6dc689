#pragma once

#include <attensim/report/envelope.hpp>
#include <attensim/report/page.hpp>
#include <attensim/system/bench.hpp>

#include <map>

namespace attensim {

/// Records one loop for its charts.
class LoopCharts {
 public:
  /// It keeps about `most_points` in all.
  LoopCharts(Bench::LoopPart& part, Nanoseconds duration, std::size_t most_points);

  void add_to(Page& page);

 private:
  struct Delay {
    Nanoseconds time = 0;
    Nanoseconds total = -1;
    std::array<Nanoseconds, 4> parts{};
  };

  void record(const PlantPoint& point);
  void record(const Execution& execution);
  [[nodiscard]] Json chart(const std::string& id, const std::string& title, const std::string& unit, Json series) const;
  [[nodiscard]] Json delay_chart() const;
  void add_output_charts(Page& page);
  void add_signal_charts(Page& page, const char* id, const char* title, const char* style,
                         std::vector<Envelope>& curves, Index first, Index count) const;

  Bench::LoopPart& part_;
  const LoopConfig& config_;
  Slices slices_;
  std::vector<Envelope> states_;  ///< the first few, and then the largest of all if that leaves some out
  std::vector<Envelope> inputs_;
  std::vector<Index> shown_outputs_;
  std::vector<Envelope> outputs_;
  Envelope value_;
  Envelope bound_;
  Envelope interval_;
  Envelope rate_;
  std::map<std::size_t, Delay> delays_;  ///< the longest of each slice
  Subscriptions subscriptions_;
};

}  // namespace attensim
