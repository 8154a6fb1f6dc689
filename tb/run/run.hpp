#pragma once

#include <attensim/design/system_design.hpp>

#include <functional>

namespace attensim {

class Bench;

struct Traces {
  bool csv = false;
  bool vcd = false;
  bool report = false;
  bool wire = false;
  bool pcap = false;
};

/// Reads "none", or a list such as "vcd,csv". Throws InputError.
Traces parse_traces(const std::string& list);

/// To within a factor of two or so.
double estimate_trace_bytes(const Scenario& scenario, Traces traces);

/// Simulates a design into a run folder and returns its summary. A process can do this once.
///
/// summary.json is written last, and a file named INCOMPLETE stands in the folder until then. If `keep_going` returns
/// false, the traces are closed in good order and RunError is thrown.
Json run_to_folder(const SystemDesign& design, const std::filesystem::path& path, Traces traces,
                   const std::function<bool(Nanoseconds)>& keep_going = {});

/// The same for a bench that is already built from the design's scenario, and may have guests.
Json run_to_folder(Bench& bench, const SystemDesign& design, const std::filesystem::path& path, Traces traces,
                   const std::function<bool(Nanoseconds)>& keep_going = {});

}  // namespace attensim
