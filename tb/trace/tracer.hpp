#pragma once

#include <attensim/io/output_folder.hpp>
#include <attensim/system/bench.hpp>

namespace attensim {

/// Writes what the bench's analysis ports publish, as it happens.
class Tracer {
 public:
  virtual ~Tracer() = default;
  /// After the bench has concluded.
  virtual void finish() = 0;
};

std::unique_ptr<Tracer> trace_csv(Bench& bench, OutputFolder& folder);
std::unique_ptr<Tracer> trace_waves(Bench& bench, OutputFolder& folder);

/// The line of each classic CAN bus.
std::unique_ptr<Tracer> trace_wire(Bench& bench, OutputFolder& folder);
/// The frames that arrive on each CAN bus and Ethernet network.
std::unique_ptr<Tracer> trace_pcap(Bench& bench, OutputFolder& folder);

}  // namespace attensim
