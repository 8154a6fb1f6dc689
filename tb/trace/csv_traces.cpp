#include <attensim/io/output_file.hpp>
#include <attensim/trace/tracer.hpp>

// No cell needs quoting: the scenario's names are restricted when it is read, and the monitors make guests' names safe.
namespace attensim {
namespace {

/// A comma, then the instant unless it never came.
struct InstantCell {
  Nanoseconds time;
};

OutputFile& operator<<(OutputFile& file, InstantCell cell) {
  file << ',';
  return cell.time == never ? file : file << cell.time;
}

void write_cells(OutputFile& file, const Vector& values) {
  for (const double value : values) file << ',' << value;
}

void write_signal_names(OutputFile& file, const LinearSystem& system) {
  for (Index i = 1; i <= system.states(); ++i) file << ",x" << i;
  for (Index i = 1; i <= system.inputs(); ++i) file << ",u" << i;
}

std::string_view status_name(FrameStatus status) {
  constexpr std::array<std::string_view, 4> names{"ok", "pending", "lost", "error"};
  return names.at(static_cast<std::size_t>(status));
}

class CsvTracer final : public Tracer {
 public:
  CsvTracer(Bench& bench, OutputFolder& folder) {
    OutputFile& jobs = files_.emplace_back(folder.add("jobs.csv"));
    (jobs << "cpu,task,priority,release_ns,deadline_ns,execution_ns,start_ns,finish_ns,missed,core").end_line();
    for (Bench::CpuPart& part : bench.cpus) trace_jobs(part, jobs);

    OutputFile& frames = files_.emplace_back(folder.add("frames.csv"));
    (frames << "bus,message,id,extended,queued_ns,start_ns,end_ns,bits,data,status").end_line();
    for (Bench::BusPart& part : bench.buses) trace_frames(part, frames);

    for (Bench::LoopPart& part : bench.loops) {
      trace_executions(part, files_.emplace_back(folder.add(part.spec.config.name + ".executions.csv")));
      trace_states(part, files_.emplace_back(folder.add(part.spec.config.name + ".states.csv")));
    }
  }

  void finish() override {
    for (OutputFile& file : files_) file.flush();
  }

 private:
  void trace_jobs(Bench::CpuPart& part, OutputFile& file) {
    subscriptions_.add(part.cpu.jobs, [&file, &part](const JobRecord& job) {
      file << part.spec.name << ',' << part.monitor.entries()[job.initiator].name << ',' << job.task->priority << ','
           << job.release << InstantCell{job.deadline} << ',' << job.execution << InstantCell{job.start}
           << InstantCell{job.finish} << (job.missed ? ",1," : ",0,");
      if (job.core >= 0) file << job.core;
      file.end_line();
    });
  }

  void trace_frames(Bench::BusPart& part, OutputFile& file) {
    subscriptions_.add(part.bus.frames, [&file, &part](const FrameRecord& frame) {
      constexpr std::string_view digits = "0123456789abcdef";
      const std::string& name = part.monitor.entries()[part.monitor.index_of(frame)].name;
      file << part.spec.name << ',' << name << ',' << frame.message->id << (frame.message->extended ? ",1," : ",0,")
           << frame.queued << InstantCell{frame.start} << InstantCell{frame.end} << ',' << frame.bits << ',';
      for (const std::uint8_t byte : frame.data) file << digits[byte >> 4U] << digits[byte & 0xFU];
      file << ',' << status_name(frame.status);
      file.end_line();
    });
  }

  void trace_executions(Bench::LoopPart& part, OutputFile& file) {
    file << "k,sample_ns,actuate_ns,interval_ns,rate,lp_solves,lp_iterations,compute_ns,status";
    write_signal_names(file, part.spec.config.plant.system);
    (file << ",release_ns,finish_ns,arrive_ns,budget_ns,disturbed").end_line();
    subscriptions_.add(part.monitor.ended, [&file](const Execution& execution) {
      const ControlJob& job = execution.job;
      file << execution.index << ',' << execution.sample.time << ',' << execution.actuation << ',' << execution.interval
           << ',' << job.decision.rate << ',' << job.decision.work.solves << ',' << job.decision.work.iterations << ','
           << job.execution << ',' << execution.status;
      write_cells(file, execution.x);
      write_cells(file, execution.u);
      file << ',' << job.release << ',' << job.finish << ',' << execution.arrival << InstantCell{job.budget}
           << (execution.disturbed ? ",1" : ",0");
      file.end_line();
    });
  }

  void trace_states(Bench::LoopPart& part, OutputFile& file) {
    const LoopConfig& loop = part.spec.config;
    const bool has_reference = !loop.reference.outputs.empty();
    const bool has_outputs = has_reference || loop.plant.C.size() > 0;
    file << "time_ns,V";
    write_signal_names(file, loop.plant.system);
    for (Index i = 1; i <= loop.plant.outputs() && has_outputs; ++i) file << ",y" << i;
    for (Index i = 1; i <= loop.plant.outputs() && has_outputs; ++i) file << ",r" << i;
    file.end_line();
    subscriptions_.add(part.loop.plant().points, [&file, &part, has_outputs, target = Vector(loop.plant.outputs())](
                                                     const PlantPoint& point) mutable {
      if (!point.on_step) return;
      file << point.time << ',' << part.monitor.value_of(point.x);
      write_cells(file, point.x);
      write_cells(file, point.u);
      if (has_outputs) {
        part.spec.config.reference.read(point.time, target);
        write_cells(file, point.y);
        write_cells(file, target);
      }
      file.end_line();
    });
  }

  std::deque<OutputFile> files_;
  Subscriptions subscriptions_;
};

}  // namespace

std::unique_ptr<Tracer> trace_csv(Bench& bench, OutputFolder& folder) {
  return std::make_unique<CsvTracer>(bench, folder);
}

}  // namespace attensim
