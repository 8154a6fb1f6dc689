#pragma once

#include <attensim/design/system_design.hpp>
#include <attensim/report/loop_charts.hpp>
#include <attensim/report/timeline.hpp>
#include <attensim/system/verdict.hpp>

namespace attensim {

/// Records a run for report.html, in memory that does not grow with it.
class RunReport {
 public:
  explicit RunReport(Bench& bench);

  /// After the bench has concluded.
  std::string html(const SystemDesign& design, const Verdict& verdict, const Json& summary);

 private:
  std::deque<LoopCharts> loops_;
  Timeline timeline_;
};

}  // namespace attensim
