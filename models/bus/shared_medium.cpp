#include <attensim/bus/shared_medium.hpp>

#include <algorithm>
#include <functional>

namespace attensim {

/// Frames that a FIFO gets at one instant go by their identifiers, whatever the order of the processes.
bool SharedMedium::Controller::goes_after(const Transfer& one, const Transfer& other) const {
  return node.queue == BusNode::Queue::fifo && one.queued != other.queued ? one.queued > other.queued : one > other;
}

void SharedMedium::Controller::push(const Transfer& transfer) {
  queue.push_back(transfer);
  std::ranges::push_heap(queue, std::bind_front(&Controller::goes_after, this));
}

SharedMedium::Transfer SharedMedium::Controller::pop() {
  std::ranges::pop_heap(queue, std::bind_front(&Controller::goes_after, this));
  const Transfer first = queue.back();
  queue.pop_back();
  return first;
}

SharedMedium::SharedMedium(const sc_core::sc_module_name& name, Bus& bus, std::uint64_t seed)
    : Medium(name, bus, seed), broadcasts_(protocol_of(bus.config()).broadcasts) {
  for (const BusNode& node : bus.config().nodes) {
    if (!node.is_ideal() && protocol_of(bus.config()).uses_bus_key("nodes"))
      controllers_.push_back({node, std::max(node.mailboxes, 1)});
  }
  SC_METHOD(proceed);
  sensitive << due_ << targets_.answered;
  dont_initialize();
}

SharedMedium::Controller* SharedMedium::controller_of(const Message& message) {
  const auto sends = [&](const Controller& controller) { return controller.node.name == message.node; };
  const auto found = std::ranges::find_if(controllers_, sends);
  return found == controllers_.end() ? nullptr : &*found;
}

void SharedMedium::take(const Submission& submission) {
  Transfer transfer{submission, ++queued_, controller_of(*submission.message)};
  if (!fits_a_frame(submission)) return answer(submission, tlm::TLM_BURST_ERROR_RESPONSE);
  if (!prepare(transfer)) return answer(submission, tlm::TLM_GENERIC_ERROR_RESPONSE);
  if (transfer.controller == nullptr) {
    compete(transfer);
  } else {
    transfer.controller->push(transfer);
    fill_mailboxes(*transfer.controller);
  }
  arbitrate();
}

/// For its next attempt. Returns whether the protocol has a place for it.
bool SharedMedium::prepare(Transfer& transfer) {
  const Nanoseconds present = now();
  const Frame frame{transfer.message, transfer.payload->get_address(), data_of(*transfer.payload), transfer.initiator};
  const std::optional<Claim> claim =
      protocol_->claim(frame, present, current_ && started_ < present ? current_->rank : last_rank_);
  if (!claim) return false;
  const FrameCost whole = protocol_->cost(frame);
  const std::optional<FrameCost> cut_short = faults_ ? faults_->draw_error(*transfer.message, whole) : std::nullopt;
  transfer.rank = claim->rank;
  transfer.not_before = claim->not_before;
  transfer.cost = cut_short.value_or(whole);
  transfer.fate = cut_short ? FrameStatus::error : FrameStatus::ok;
  return true;
}

void SharedMedium::compete(const Transfer& transfer) {
  waiting_.push_back(transfer);
  std::ranges::push_heap(waiting_, std::greater<>{});
}

/// A frame stays in its mailbox until it is sent. But as with a grant, that is settled only when time moves on.
void SharedMedium::fill_mailboxes(Controller& controller) {
  const Nanoseconds present = now();
  if (controller.filled_at == present) {
    const auto takes_back = [&](const Transfer& transfer) {
      if (transfer.controller != &controller || transfer.boxed_at != present) return false;
      controller.push(transfer);
      ++controller.free_mailboxes;
      return true;
    };
    if (current_ && takes_back(*current_)) current_.reset();
    std::erase_if(waiting_, takes_back);
    std::ranges::make_heap(waiting_, std::greater<>{});
  }
  for (; controller.free_mailboxes > 0 && !controller.queue.empty(); --controller.free_mailboxes) {
    Transfer transfer = controller.pop();
    transfer.boxed_at = controller.filled_at = present;
    compete(transfer);
  }
}

void SharedMedium::arbitrate() {
  if (waiting_.empty()) return;
  const Nanoseconds present = now();
  if (current_) {
    if (started_ < present || delivering_ || waiting_.front() > *current_) return;
    compete(*current_);
    current_.reset();
  }
  if (waiting_.front().not_before > present) {
    notify_at(due_, waiting_.front().not_before);
    return;
  }
  std::ranges::pop_heap(waiting_, std::greater<>{});
  current_ = waiting_.back();
  waiting_.pop_back();
  started_ = present;
  notify_at(due_, present + current_->cost.duration);
  bus_.activity.write({present, current_->message});
}

void SharedMedium::proceed() {
  if (current_) {
    if (!delivering_) {
      if (started_ + current_->cost.duration != now()) return;  // granted after this process was woken
      delivering_ = true;
      settle_fate();
      has_recipient_ = current_->fate == FrameStatus::ok && targets_.begin(*current_->payload, Targets::any_station);
    }
    if (has_recipient_ && !targets_.proceed()) return;
    complete();
  }
  arbitrate();
}

void SharedMedium::settle_fate() {
  if (faults_ && current_->fate == FrameStatus::ok && faults_->draw_loss(*current_->message, started_, now()))
    current_->fate = FrameStatus::lost;
}

void SharedMedium::complete() {
  Transfer transfer = *current_;
  current_.reset();
  delivering_ = false;
  last_rank_ = transfer.rank;
  record(transfer, started_, transfer.fate);
  bus_.activity.write({now(), nullptr});
  if (transfer.fate == FrameStatus::error) {
    if (prepare(transfer)) compete(transfer);
    return;
  }
  if (transfer.controller != nullptr) {
    ++transfer.controller->free_mailboxes;
    fill_mailboxes(*transfer.controller);
  }
  if (has_recipient_) return answer(transfer, targets_.response());
  // A frame is a broadcast and needs no listener. A plain access needs a target, and so does any read.
  const tlm::tlm_generic_payload& payload = *transfer.payload;
  const bool is_broadcast = !payload.is_read() && (broadcasts_ || payload.get_extension<FrameExtension>() != nullptr);
  answer(transfer, is_broadcast ? tlm::TLM_OK_RESPONSE : tlm::TLM_ADDRESS_ERROR_RESPONSE);
}

void SharedMedium::record(const Transfer& transfer, Nanoseconds start, FrameStatus status) {
  if (start != never) busy_time_ += now() - start;
  bus_.frames.write(record_of(transfer, start, transfer.cost.bits, status));
}

void SharedMedium::conclude() {
  if (current_) {
    const bool over = !delivering_ && started_ + current_->cost.duration == now();
    if (over) settle_fate();
    record(*current_, started_, over && current_->fate != FrameStatus::error ? current_->fate : FrameStatus::pending);
    current_.reset();
  }
  for (Controller& controller : controllers_)
    std::ranges::copy(std::exchange(controller.queue, {}), std::back_inserter(waiting_));
  std::ranges::sort(waiting_, [](const Transfer& a, const Transfer& b) { return b > a; });
  for (const Transfer& transfer : waiting_) record(transfer, never, FrameStatus::pending);
  waiting_.clear();
}

}  // namespace attensim
