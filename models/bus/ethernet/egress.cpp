#include <attensim/bus/ethernet/egress.hpp>

#include <bit>
#include <cmath>
#include <tuple>
#include <utility>

namespace attensim::ethernet {

/// Credit rises while the class waits with its gate open. With nothing to send, it rises only to zero.
void Egress::add_credit(int pcp, Nanoseconds present) {
  Class& own = classes_[pcp];
  const double slope = port_.idle_slopes[pcp];
  if (slope == 0 || present <= own.credited_until || (sending_ != nullptr && sending_->message->pcp == pcp)) return;
  own.credit += slope * static_cast<double>(port_.gates[pcp].open_between(own.credited_until, present));
  if (own.queue.empty()) own.credit = std::min(own.credit, 0.0);
  own.credited_until = present;
}

QueuedFrame* Egress::enqueue(QueuedFrame& frame, Nanoseconds present) {
  if (sending_ != nullptr && started_ == present) {
    backlogged_ |= 1U << sending_->message->pcp;
    classes_[sending_->message->pcp].queue.push_front(sending_);
    sending_ = nullptr;
  }
  const int pcp = frame.message->pcp;
  add_credit(pcp, present);
  frame.entered = present;
  backlogged_ |= 1U << pcp;
  std::deque<QueuedFrame*>& queue = classes_[pcp].queue;
  // Those of one instant go by identifier and name, whatever the order in which they were handed in.
  const auto order = [](const QueuedFrame* one) {
    return std::tie(one->entered, one->message->id, one->message->name);
  };
  if (queue.empty() || !(order(&frame) < order(queue.back()))) {
    queue.push_back(&frame);
  } else {
    queue.insert(std::ranges::upper_bound(queue, order(&frame), {}, order), &frame);
  }
  if (port_.room == 0 || std::ssize(queue) <= port_.room) return nullptr;
  QueuedFrame* const oldest = queue.front();
  queue.pop_front();
  return oldest;
}

Nanoseconds Egress::next_chance(int pcp, Nanoseconds present) {
  add_credit(pcp, present);
  const Class& own = classes_[pcp];
  const Gate& gate = port_.gates[pcp];
  const double in_debt = own.credit < 0 ? std::min(std::ceil(-own.credit / port_.idle_slopes[pcp]), 1e18) : 0;
  return gate.next_room(gate.after_open(present, static_cast<Nanoseconds>(in_debt)), own.queue.front()->length + gap_);
}

Nanoseconds Egress::start(Nanoseconds present) {
  if (sending_ != nullptr) return started_ + sending_->length;
  if (backlogged_ == 0) return never;
  if (present < free_at_) return free_at_;
  Nanoseconds next = never;
  for (unsigned rest = backlogged_; rest != 0; rest ^= std::bit_floor(rest)) {
    const int pcp = std::countr_zero(std::bit_floor(rest));
    if ((next = std::min(next, next_chance(pcp, present))) > present) continue;
    std::deque<QueuedFrame*>& queue = classes_[pcp].queue;
    sending_ = queue.front();
    queue.pop_front();
    if (queue.empty()) backlogged_ &= ~(1U << pcp);
    started_ = present;
    return started_ + sending_->length;
  }
  return next;
}

QueuedFrame& Egress::finish() {
  const int pcp = sending_->message->pcp;
  const Nanoseconds taken = sending_->length + gap_;
  free_at_ = started_ + taken;
  busy_time_ += taken;
  if (const double slope = port_.idle_slopes[pcp]; slope > 0) {
    classes_[pcp].credit -= (port_.bitrate - slope) * static_cast<double>(taken);
    classes_[pcp].credited_until = free_at_;
  }
  return *std::exchange(sending_, nullptr);
}

}  // namespace attensim::ethernet
