#pragma once

#include <attensim/bus/bus.hpp>
#include <attensim/cpu/cpu.hpp>
#include <attensim/kernel/subscriber.hpp>
#include <attensim/system/tally.hpp>

namespace attensim {

class CpuMonitor {
 public:
  struct Entry {
    std::string task;
    ResponseTotals totals{};
    Nanoseconds demand = 0;
  };

  explicit CpuMonitor(Cpu& cpu);

  /// In the order in which the tasks were attached.
  void watch(const std::string& task) { entries_.push_back({task}); }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

 private:
  std::vector<Entry> entries_;
  Subscriptions subscriptions_;
};

class BusMonitor {
 public:
  struct Entry {
    const Message* message;
    ResponseTotals totals{};
    Nanoseconds busy_time = 0;
    Tally backlog{};  ///< frames overdue at the end of the run
  };

  explicit BusMonitor(Bus& bus);

  /// In the order in which their initiators were attached. Those of one initiator lie side by side.
  void watch(std::span<const Message> messages);
  [[nodiscard]] std::size_t index_of(const FrameRecord& frame) const {
    const std::size_t first = first_entries_[frame.initiator];
    return first + (frame.message - entries_[first].message);
  }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

 private:
  std::vector<Entry> entries_;
  std::vector<std::size_t> first_entries_;  ///< by initiator
  Subscriptions subscriptions_;
};

}  // namespace attensim
