#pragma once

#include <attensim/bus/bus.hpp>
#include <attensim/bus/faults.hpp>
#include <attensim/bus/targets.hpp>

namespace attensim {

inline std::span<const std::uint8_t> data_of(const tlm::tlm_generic_payload& payload) {
  return {payload.get_data_ptr(), payload.get_data_ptr() == nullptr ? 0 : payload.get_data_length()};
}

/// A payload that an initiator has handed to a bus.
struct Submission {
  tlm::tlm_generic_payload* payload;
  const Message* message;
  int initiator;
  Nanoseconds queued;
  Nanoseconds deadline;
};

/// What lies between a Bus's initiators and its targets.
class Medium : public sc_core::sc_module {
 public:
  virtual void attach_target(tlm::tlm_target_socket<>& socket, std::uint64_t first_address, std::uint64_t size,
                             const std::string& station) = 0;
  /// It is answered exactly once, perhaps before this returns.
  virtual void take(const Submission& submission) = 0;
  [[nodiscard]] virtual Nanoseconds busy_time() const = 0;
  virtual void conclude() = 0;

 protected:
  Medium(const sc_core::sc_module_name& name, Bus& bus, std::uint64_t seed)
      : sc_module(name), bus_(bus), protocol_(make_protocol(bus.config())) {
    if (bus.config().faults.lose_frames() || bus.config().faults.error_rate > 0)
      faults_ = std::make_unique<FaultModel>(bus.config(), seed, bus.name());
  }

  void answer(const Submission& submission, tlm::tlm_response_status status) {
    submission.payload->set_response_status(status);
    bus_.respond(*submission.payload, submission.initiator);
  }

  [[nodiscard]] bool fits_a_frame(const Submission& submission) const {
    return std::ssize(data_of(*submission.payload)) <= protocol_->most_bytes(submission.message->fd);
  }

  /// Of a frame whose attempt is over now, or that the end of the run has cut off.
  static FrameRecord record_of(const Submission& frame, Nanoseconds start, int bits, FrameStatus status) {
    const Nanoseconds present = now();
    const bool pending = status == FrameStatus::pending;
    return {.message = frame.message,
            .initiator = frame.initiator,
            .data = data_of(*frame.payload),
            .queued = frame.queued,
            .deadline = frame.deadline,
            .start = start,
            .end = pending ? never : present,
            .bits = bits,
            .status = status,
            .missed = pending ? present >= frame.deadline : status != FrameStatus::error && present > frame.deadline};
  }

  Bus& bus_;
  std::unique_ptr<BusProtocol> protocol_;
  std::unique_ptr<FaultModel> faults_;  ///< null on a perfect bus
  Targets targets_;
};

}  // namespace attensim
