#pragma once

#include <attensim/bus/ethernet/topology.hpp>

#include <deque>

namespace attensim::ethernet {

/// A frame, as a port sees it.
struct QueuedFrame {
  const Message* message = nullptr;
  Nanoseconds entered = 0;
  Nanoseconds length = 0;  ///< at this port, from the preamble to the last bit
};

/// The queues of one port, and its choice among them by IEEE 802.1Q: the highest class that has a frame, credit, and an
/// open gate until the frame and the gap after it are over.
class Egress {
 public:
  explicit Egress(const Port& port) : port_(port), gap_(port.gap()) {}

  /// A frame that was started at this instant goes back, so that all arrivals compete. If the queue is then too long,
  /// the oldest is dropped and returned.
  QueuedFrame* enqueue(QueuedFrame& frame, Nanoseconds present);
  /// Starts a frame if it can. Returns when that ends, or else when to try again.
  Nanoseconds start(Nanoseconds present);
  /// Of a frame whose last bit has left.
  QueuedFrame& finish();

  [[nodiscard]] QueuedFrame* sending() const { return sending_; }
  [[nodiscard]] Nanoseconds started() const { return started_; }
  /// With the gaps.
  [[nodiscard]] Nanoseconds busy_time(Nanoseconds present) const {
    return busy_time_ + (sending_ != nullptr ? present - started_ : std::min<Nanoseconds>(present - free_at_, 0));
  }

 private:
  struct Class {
    std::deque<QueuedFrame*> queue;
    double credit = 0;  ///< in bits, times 1e9
    Nanoseconds credited_until = 0;
  };

  void add_credit(int pcp, Nanoseconds present);
  Nanoseconds next_chance(int pcp, Nanoseconds present);

  const Port& port_;
  Nanoseconds gap_;
  std::array<Class, classes> classes_;
  unsigned backlogged_ = 0;  ///< a bit for each class
  QueuedFrame* sending_ = nullptr;
  Nanoseconds started_ = 0;
  Nanoseconds free_at_ = 0;
  Nanoseconds busy_time_ = 0;
};

}  // namespace attensim::ethernet
