#include <attensim/bus/can_frame.hpp>
#include <attensim/trace/tracer.hpp>
#include <attensim/trace/vcd_file.hpp>

namespace attensim {
namespace {

class WireTracer final : public Tracer {
 public:
  WireTracer(Bench& bench, OutputFolder& folder) {
    for (Bench::BusPart& part : bench.buses) {
      if (part.spec.config.protocol != "can") continue;
      // Outside any scope, because some readers put the scope into the channel's name.
      VcdFile& vcd = files_.emplace_back(folder.add(part.spec.name + ".wire.vcd"));
      const VcdFile::Signal line = vcd.declare("can_rx", 1, 1);
      vcd.end_declarations();
      subscriptions_.add(part.bus.frames, [&vcd, line, bitrate = part.spec.config.bitrate](const FrameRecord& frame) {
        if (frame.start == never) return;
        std::vector<bool> levels = can::classic_wire({frame.message->id, frame.message->extended}, frame.data);
        if (frame.status == FrameStatus::error) {
          levels.resize(frame.bits - can::error_frame_bits, true);
          levels.resize(levels.size() + can::error_flag_bits, false);
          levels.resize(frame.bits, true);
        }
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
