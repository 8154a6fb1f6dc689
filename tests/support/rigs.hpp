#pragma once

#include <attensim/bus/periodic_message.hpp>
#include <attensim/cpu/periodic_task.hpp>
#include <attensim/kernel/subscriber.hpp>

#include <deque>
#include <map>

// A CPU or a bus with its load, and what happened on it. Several rigs can share one simulation.
namespace attensim::test {

using Instants = std::vector<Nanoseconds>;

struct CpuRig {
  CpuRig(const CpuConfig& config, const std::vector<Task>& load) : cpu(sc_core::sc_gen_unique_name("cpu"), config) {
    for (const Task& task : load) tasks.emplace_back(sc_core::sc_gen_unique_name("task"), task, cpu);
    subscriptions.add(cpu.jobs, [this](const JobRecord& job) {
      jobs[job.task->name].push_back(job);
      finishes[job.task->name].push_back(job.finish);
    });
  }

  Cpu cpu;
  std::deque<PeriodicTask> tasks;
  std::map<std::string, std::vector<JobRecord>> jobs;
  std::map<std::string, Instants> finishes;
  Subscriptions subscriptions;
};

struct BusRig {
  BusRig(const BusConfig& config, const std::vector<Message>& load) : bus(sc_core::sc_gen_unique_name("bus"), config) {
    for (const Message& message : load) messages.emplace_back(sc_core::sc_gen_unique_name("message"), message, bus);
    subscriptions.add(bus.frames, [this](const FrameRecord& frame) {
      frames[frame.message->name].push_back(frame);
      ends[frame.message->name].push_back(frame.end);
    });
  }

  Bus bus;
  std::deque<PeriodicMessage> messages;
  std::map<std::string, std::vector<FrameRecord>> frames;
  std::map<std::string, Instants> ends;
  Subscriptions subscriptions;
};

inline Task make_task(const std::string& name, int priority, Nanoseconds wcet, Nanoseconds period,
                      Nanoseconds offset = 0) {
  return {.name = name, .priority = priority, .timing = {.period = period, .offset = offset}, .wcet = wcet};
}

inline Message make_message(const std::string& name, std::uint32_t id, int bytes, Nanoseconds period,
                            Nanoseconds offset = 0) {
  return {.name = name, .id = id, .bytes = bytes, .timing = {.period = period, .offset = offset}};
}

inline void run_for(Nanoseconds span) { sc_core::sc_start(to_sc_time(span)); }

}  // namespace attensim::test
