#pragma once

#include <attensim/bus/bus.hpp>
#include <attensim/cpu/cpu.hpp>
#include <attensim/kernel/subscriber.hpp>
#include <attensim/system/tally.hpp>

namespace attensim {

class CpuMonitor {
 public:
  struct Entry {
    std::string name;
    bool is_guest = false;  ///< attached by a user of the library, and so unknown to the design
    ResponseTotals totals{};
    Nanoseconds demand = 0;
  };

  explicit CpuMonitor(Cpu& cpu);

  /// In the order in which the tasks were attached.
  void watch(const std::string& task) { entries_.push_back({task}); }
  /// Gives an entry to each of the CPU's initiators that has none.
  void watch_guests(const Cpu& cpu);
  [[nodiscard]] std::size_t initiators() const { return entries_.size(); }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

 private:
  std::vector<Entry> entries_;
  Subscriptions subscriptions_;
};

class BusMonitor {
 public:
  struct Entry {
    std::string name;
    const Message* message;  ///< null for a guest, whose frames share one entry whatever their messages
    bool is_guest = false;
    ResponseTotals totals{};
    Nanoseconds busy_time = 0;
    Tally backlog{};  ///< frames overdue at the end of the run
    Tally overflows{};
    bool missed_hard_deadline = false;
  };

  explicit BusMonitor(Bus& bus);

  /// In the order in which their initiators were attached. Those of one initiator lie side by side.
  void watch(std::span<const Message> messages);
  /// Gives an entry to each of the bus's initiators that has none.
  void watch_guests(const Bus& bus);
  [[nodiscard]] std::size_t initiators() const { return first_entries_.size(); }
  [[nodiscard]] std::size_t index_of(const FrameRecord& frame) const {
    const std::size_t first = first_entries_[frame.initiator];
    const Entry& entry = entries_[first];
    return entry.is_guest ? first : first + (frame.message - entry.message);
  }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

 private:
  std::vector<Entry> entries_;
  std::vector<std::size_t> first_entries_;  ///< by initiator
  Subscriptions subscriptions_;
};

}  // namespace attensim
