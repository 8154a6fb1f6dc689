#include <attensim/io/text.hpp>
#include <attensim/system/resource_monitors.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace attensim {
namespace {

/// The module's name, in the letters that a scenario's names may have, and unlike that of any entry.
template <class Entry>
std::string guest_name(const sc_core::sc_object& module, const std::vector<Entry>& entries) {
  const std::string stem = plain_name(module.name());
  std::string name = stem;
  for (int copy = 2; std::ranges::find(entries, name, &Entry::name) != entries.end(); ++copy)
    name = fmt::format("{}_{}", stem, copy);
  return name;
}

}  // namespace

CpuMonitor::CpuMonitor(Cpu& cpu) {
  subscriptions_.add(cpu.jobs, [this](const JobRecord& job) {
    Entry& entry = entries_[job.initiator];
    ++entry.totals.count;
    entry.demand += job.execution;
    if (job.finish != never) entry.totals.worst = std::max(entry.totals.worst, job.finish - job.release);
    if (job.missed) entry.totals.misses.add(job.deadline);
  });
}

void CpuMonitor::watch_guests(const Cpu& cpu) {
  for (const sc_core::sc_object* module : std::span(cpu.initiators()).subspan(initiators()))
    entries_.push_back({.name = guest_name(*module, entries_), .is_guest = true});
}

BusMonitor::BusMonitor(Bus& bus) {
  subscriptions_.add(bus.frames, [this](const FrameRecord& frame) {
    Entry& entry = entries_[index_of(frame)];
    ResponseTotals& totals = entry.totals;
    if (frame.overflowed) entry.overflows.add(frame.end);
    if (frame.end != never) entry.busy_time += frame.end - frame.start;
    ++(frame.status == FrameStatus::error ? totals.errors : totals.count);
    if (frame.status == FrameStatus::lost) ++totals.lost;
    if (frame.status == FrameStatus::ok) totals.worst = std::max(totals.worst, frame.end - frame.queued);
    if (!frame.missed) return;
    totals.misses.add(frame.deadline);
    if (!frame.message->soft_deadline) entry.missed_hard_deadline = true;
    if (frame.status == FrameStatus::pending) entry.backlog.add(frame.deadline);
  });
}

void BusMonitor::watch(std::span<const Message> messages) {
  first_entries_.push_back(entries_.size());
  for (const Message& message : messages) entries_.push_back({.name = message.name, .message = &message});
}

void BusMonitor::watch_guests(const Bus& bus) {
  for (const sc_core::sc_object* module : std::span(bus.initiators()).subspan(initiators())) {
    first_entries_.push_back(entries_.size());
    entries_.push_back({.name = guest_name(*module, entries_), .message = nullptr, .is_guest = true});
  }
}

}  // namespace attensim
