#pragma once

#include <attensim/bus/bus.hpp>
#include <attensim/cpu/cpu.hpp>
#include <attensim/kernel/subscriber.hpp>
#include <attensim/system/tally.hpp>

#include <unordered_map>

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

  void watch(const Message& message);
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  [[nodiscard]] std::size_t index_of(const Message* message) const { return indices_.at(message); }

 private:
  std::vector<Entry> entries_;
  std::unordered_map<const Message*, std::size_t> indices_;
  Subscriptions subscriptions_;
};

}  // namespace attensim
