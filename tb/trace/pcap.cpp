#include <attensim/bus/protocol.hpp>
#include <attensim/io/output_file.hpp>
#include <attensim/trace/tracer.hpp>

namespace attensim {
namespace {

/// The file's magic number tells a reader the order of the bytes.
void write_words(OutputFile& file, std::initializer_list<std::uint64_t> words) {
  for (const std::uint64_t word : words) {
    for (unsigned shift = 0; shift < 32; shift += 8) file << static_cast<char>(word >> shift);
  }
}

class PcapTracer final : public Tracer {
 public:
  PcapTracer(Bench& bench, OutputFolder& folder) {
    constexpr std::uint64_t with_nanoseconds = 0xA1B2'3C4D;
    constexpr std::uint64_t version_2_4 = 0x0004'0002;
    constexpr std::uint64_t longest_packet = 65'535;
    for (Bench::BusPart& part : bench.buses) {
      const std::optional<CaptureFormat>& format = protocol_of(part.spec.config).capture;
      if (!format) continue;
      OutputFile& file = files_.emplace_back(folder.add(part.spec.name + ".pcap"));
      write_words(file, {with_nanoseconds, version_2_4, 0, 0, longest_packet, format->link_type});
      file.end_record();
      subscriptions_.add(part.bus.frames,
                         [&file, packet_of = format->writer(part.spec.config)](const FrameRecord& frame) {
                           if (frame.status != FrameStatus::ok) return;
                           const std::string packet = packet_of(*frame.message, frame.data);
                           const auto end = static_cast<std::uint64_t>(frame.end);
                           write_words(file, {end / second, end % second, packet.size(), packet.size()});
                           (file << packet).end_record();
                         });
    }
  }

  void finish() override {
    for (OutputFile& file : files_) file.flush();
  }

 private:
  std::deque<OutputFile> files_;
  Subscriptions subscriptions_;
};

}  // namespace

std::unique_ptr<Tracer> trace_pcap(Bench& bench, OutputFolder& folder) {
  return std::make_unique<PcapTracer>(bench, folder);
}

}  // namespace attensim
