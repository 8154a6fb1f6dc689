#pragma once

#include <attensim/bus/medium.hpp>

namespace attensim {

/// One line that all nodes share. It carries one transaction at a time, from the grant to the targets' response.
class SharedMedium final : public Medium {
 public:
  SC_HAS_PROCESS(SharedMedium);

  SharedMedium(const sc_core::sc_module_name& name, Bus& bus, std::uint64_t seed);

  void attach_target(tlm::tlm_target_socket<>& socket, std::uint64_t first_address, std::uint64_t size,
                     const std::string& /*station*/) override {
    targets_.attach(socket, first_address, size, Targets::any_station);
  }
  void take(const Submission& submission) override;
  [[nodiscard]] Nanoseconds busy_time() const override { return busy_time_; }
  void conclude() override;

 private:
  struct Controller;

  struct Transfer : Submission {
    std::uint64_t serial;
    Controller* controller;  ///< null behind an ideal queue
    Nanoseconds boxed_at = 0;
    std::uint64_t rank = 0;
    Nanoseconds not_before = 0;
    FrameCost cost{};
    FrameStatus fate = FrameStatus::ok;

    bool operator>(const Transfer& other) const {
      return rank != other.rank ? rank > other.rank : serial > other.serial;
    }
  };

  /// A node whose frames compete only from its mailboxes.
  struct Controller {
    const BusNode& node;
    int free_mailboxes;
    Nanoseconds filled_at = -1;
    std::vector<Transfer> queue{};  ///< a heap

    void push(const Transfer& transfer);
    Transfer pop();
    [[nodiscard]] bool goes_after(const Transfer& one, const Transfer& other) const;
  };

  Controller* controller_of(const Message& message);
  bool prepare(Transfer& transfer);
  void compete(const Transfer& transfer);
  void fill_mailboxes(Controller& controller);
  void arbitrate();
  void proceed();
  void settle_fate();
  void complete();
  void record(const Transfer& transfer, Nanoseconds start, FrameStatus status);

  bool broadcasts_;
  std::vector<Controller> controllers_;
  std::vector<Transfer> waiting_;  ///< a heap
  std::optional<Transfer> current_;
  Nanoseconds started_ = 0;
  bool delivering_ = false;
  bool has_recipient_ = false;
  std::uint64_t last_rank_ = 0;
  std::uint64_t queued_ = 0;
  Nanoseconds busy_time_ = 0;
  sc_core::sc_event due_;
};

}  // namespace attensim
