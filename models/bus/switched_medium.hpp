#pragma once

#include <attensim/bus/ethernet/egress.hpp>
#include <attensim/bus/medium.hpp>

#include <queue>

namespace attensim {

/// Full-duplex links between stations and store-and-forward switches. A write is posted: its response comes when it has
/// left its sender, who learns nothing of what becomes of it. The targets get a copy.
class SwitchedMedium final : public Medium, private tlm::tlm_mm_interface {
 public:
  SC_HAS_PROCESS(SwitchedMedium);

  SwitchedMedium(const sc_core::sc_module_name& name, Bus& bus, std::uint64_t seed);

  void attach_target(tlm::tlm_target_socket<>& socket, std::uint64_t first_address, std::uint64_t size,
                     const std::string& station) override;
  void take(const Submission& submission) override;
  /// Of the busiest port.
  [[nodiscard]] Nanoseconds busy_time() const override;
  void conclude() override;

 private:
  /// The way from one station to another.
  struct Stream {
    std::string from{};
    std::string to{};
    std::optional<ethernet::Route> route{};
    int sink = 0;
    int bytes = 0;
    std::vector<Nanoseconds> lengths{};  ///< of a frame of so many bytes, at each port
  };

  struct Packet final : tlm::tlm_generic_payload, ethernet::QueuedFrame {
    explicit Packet(tlm::tlm_mm_interface* pool) : tlm_generic_payload(pool) { set_extension(&extension); }
    ~Packet() override { clear_extension(&extension); }

    FrameExtension extension;
    std::vector<unsigned char> data;
    Submission submission{};
    std::uint64_t serial = 0;  ///< 0 once it is over
    Stream* stream = nullptr;
    int bytes = 0;
    std::size_t hop = 0;
    Nanoseconds start = never;
  };

  /// A packet arrives or, without one, a port is due.
  struct Happening {
    Nanoseconds time;
    std::uint64_t serial;
    Packet* packet;
    int port;

    bool operator>(const Happening& other) const {
      return time != other.time ? time > other.time : serial > other.serial;
    }
  };

  struct Line {
    ethernet::Egress egress;
    Nanoseconds due = never;
    const Message* shown = nullptr;
  };

  Stream& stream_of(const Submission& submission);
  void plan(Nanoseconds time, Packet* packet, int port);
  void proceed();
  void forward(Packet& packet, Nanoseconds present);
  void serve(int port, Nanoseconds present);
  void show(int port, Nanoseconds present);
  void deliver();
  void resume_delivery();
  void retire(Packet& packet, FrameStatus status, bool overflowed = false);
  void free(tlm::tlm_generic_payload* payload) override;

  ethernet::Topology topology_;
  std::vector<Line> lines_;                  ///< by port
  std::vector<std::deque<Stream>> streams_;  ///< by initiator
  std::vector<std::unique_ptr<Packet>> packets_;
  std::vector<Packet*> spare_packets_;
  std::priority_queue<Happening, std::vector<Happening>, std::greater<>> agenda_;
  std::deque<Packet*> arrived_;
  bool is_delivering_ = false;
  bool is_proceeding_ = false;
  std::uint64_t serial_ = 0;
  sc_core::sc_event due_;
};

}  // namespace attensim
