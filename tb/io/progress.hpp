#pragma once

#include <chrono>
#include <string>

namespace attensim {

/// A bar on standard error, if that is a terminal and the work takes long enough to want one.
class ProgressBar {
 public:
  ProgressBar();
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void show(double share, const std::string& detail);

 private:
  bool enabled_;
  bool drawn_ = false;
  std::chrono::steady_clock::time_point next_draw_;
};

/// From now on the first Ctrl-C or SIGTERM only sets interrupted(), and the second ends the process.
void catch_interrupts();
bool interrupted();

}  // namespace attensim
