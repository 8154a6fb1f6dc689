#include <attensim/system/resource_monitors.hpp>

namespace attensim {

CpuMonitor::CpuMonitor(Cpu& cpu) {
  subscriptions_.add(cpu.jobs, [this](const JobRecord& job) {
    Entry& entry = entries_[job.initiator];
    ++entry.totals.count;
    entry.demand += job.execution;
    if (job.finish != never) entry.totals.worst = std::max(entry.totals.worst, job.finish - job.release);
    if (job.missed) entry.totals.misses.add(job.deadline);
  });
}

BusMonitor::BusMonitor(Bus& bus) {
  subscriptions_.add(bus.frames, [this](const FrameRecord& frame) {
    Entry& entry = entries_[index_of(frame)];
    ResponseTotals& totals = entry.totals;
    if (frame.end != never) entry.busy_time += frame.end - frame.start;
    ++(frame.status == FrameStatus::error ? totals.errors : totals.count);
    if (frame.status == FrameStatus::lost) ++totals.lost;
    if (frame.status == FrameStatus::ok) totals.worst = std::max(totals.worst, frame.end - frame.queued);
    if (frame.missed) totals.misses.add(frame.deadline);
    if (frame.missed && frame.status == FrameStatus::pending) entry.backlog.add(frame.deadline);
  });
}

void BusMonitor::watch(std::span<const Message> messages) {
  first_entries_.push_back(entries_.size());
  for (const Message& message : messages) entries_.push_back({&message});
}

}  // namespace attensim
