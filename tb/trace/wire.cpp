#include <attensim/bus/protocol.hpp>
#include <attensim/trace/tracer.hpp>
#include <attensim/trace/vcd_file.hpp>

namespace attensim {
namespace {

class WireTracer final : public Tracer {
 public:
  WireTracer(Bench& bench, OutputFolder& folder) {
    for (Bench::BusPart& part : bench.buses) {
      const std::optional<WireFormat>& wire = protocol_of(part.spec.config).wire;
      if (!wire) continue;
      // Outside any scope, because some readers put the scope into the channel's name.
      VcdFile& vcd = files_.emplace_back(folder.add(part.spec.name + ".wire.vcd"));
      const VcdFile::Signal line = vcd.declare(std::string(wire->signal), 1, 1);
      vcd.end_declarations();
      const double bitrate = part.spec.config.bitrate;
      subscriptions_.add(part.bus.frames, [&vcd, line, levels_of = wire->levels, bitrate](const FrameRecord& frame) {
        if (frame.start == never) return;
        const auto cut_to = frame.status == FrameStatus::error ? std::optional(frame.bits) : std::nullopt;
        const std::vector<bool> levels = levels_of(*frame.message, frame.data, cut_to);
        for (std::size_t bit = 0; bit < levels.size(); ++bit) {
          const Nanoseconds time = frame.start + time_for(static_cast<double>(bit), bitrate);
          if (time < now()) vcd.set_bits(time, line, levels[bit] ? 1 : 0);
        }
      });
    }
  }

  void finish() override {
    for (VcdFile& vcd : files_) vcd.finish(now());
  }

 private:
  std::deque<VcdFile> files_;
  Subscriptions subscriptions_;
};

}  // namespace

std::unique_ptr<Tracer> trace_wire(Bench& bench, OutputFolder& folder) {
  return std::make_unique<WireTracer>(bench, folder);
}

}  // namespace attensim
