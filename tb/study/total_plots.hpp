#pragma once

#include <attensim/report/page.hpp>
#include <attensim/study/sweep_plan.hpp>

#include <map>

namespace attensim {

/// Each of a sweep's totals against its last axis, with a curve for each combination of the others. Seeds are averaged.
class TotalPlots {
 public:
  explicit TotalPlots(const SweepPlan& plan);

  /// `totals` are by path.
  void add(std::size_t index, const Json& totals);
  void add_to(Page& page) const;

 private:
  struct Mean {
    double sum = 0;
    int count = 0;
  };

  const SweepPlan& plan_;
  std::vector<std::size_t> axes_;  ///< those that are not averaged
  std::vector<std::string> labels_;
  std::vector<std::string> curves_;
  std::vector<std::string> totals_;
  std::map<std::string, std::vector<Mean>> means_;  ///< by total, then by curve and label
  bool is_cut_short_ = false;
};

}  // namespace attensim
