#include <attensim/bus/bus.hpp>
#include <attensim/bus/faults.hpp>
#include <attensim/bus/protocol.hpp>

#include <algorithm>
#include <functional>

namespace attensim {
namespace {

std::span<const std::uint8_t> data_of(const tlm::tlm_generic_payload& payload) {
  return {payload.get_data_ptr(), payload.get_data_ptr() == nullptr ? 0 : payload.get_data_length()};
}

}  // namespace

Bus::Bus(const sc_core::sc_module_name& name, BusConfig config, std::uint64_t seed)
    : SharedResource(name),
      frames("frames"),
      activity("activity"),
      config_(std::move(config)),
      kind_(protocol_of(config_)),
      protocol_(kind_.make(config_)),
      targets_("targets") {
  if (config_.faults.lose_frames() || config_.faults.error_rate > 0)
    faults_ = std::make_unique<FaultModel>(config_, seed, this->name());
  targets_.register_nb_transport_bw(this, &Bus::nb_transport_bw);
  SC_METHOD(proceed);
  sensitive << due_;
  dont_initialize();
}

Bus::~Bus() = default;

void Bus::attach_initiator(tlm::tlm_initiator_socket<>& socket, std::uint32_t priority) {
  bind_initiator(socket);
  plain_messages_.push_back({.name = socket.name(), .id = priority, .fd = kind_.has_fd_frames()});
}

void Bus::attach_target(tlm::tlm_target_socket<>& socket, std::uint64_t first_address, std::uint64_t size) {
  targets_.bind(socket);
  const Route route{first_address, size, static_cast<int>(routes_.size())};
  routes_.insert(std::ranges::upper_bound(routes_, first_address, {}, &Route::first), route);
  widest_route_ = std::max(widest_route_, size);
}

void Bus::accept(tlm::tlm_generic_payload& payload, int initiator) {
  const auto* frame = payload.get_extension<FrameExtension>();
  Transfer transfer{};
  transfer.serial = ++queued_;
  transfer.queued = now();
  transfer.deadline = frame != nullptr ? frame->deadline : never;
  transfer.payload = &payload;
  transfer.message = frame != nullptr && frame->message != nullptr ? frame->message : &plain_messages_[initiator];
  transfer.initiator = initiator;
  if (std::ssize(data_of(payload)) > protocol_->most_bytes(transfer.message->fd)) {
    refuse(payload, initiator, tlm::TLM_BURST_ERROR_RESPONSE);
  } else if (!enqueue(transfer)) {
    refuse(payload, initiator, tlm::TLM_GENERIC_ERROR_RESPONSE);
  } else {
    arbitrate();
  }
}

/// Returns whether the protocol has a place for it.
bool Bus::enqueue(Transfer transfer) {
  const Nanoseconds present = now();
  const Frame frame{transfer.message, transfer.payload->get_address(), data_of(*transfer.payload), transfer.initiator};
  const std::optional<Claim> claim =
      protocol_->claim(frame, present, current_ && started_ < present ? current_->rank : last_rank_);
  if (!claim) return false;
  const FrameCost whole = protocol_->cost(frame);
  const std::optional<FrameCost> cut_short = faults_ ? faults_->draw_error(*transfer.message, whole) : std::nullopt;
  const FrameCost cost = cut_short.value_or(whole);
  transfer.rank = claim->rank;
  transfer.not_before = claim->not_before;
  transfer.bits = cost.bits;
  transfer.duration = cost.duration;
  transfer.fate = cut_short ? FrameStatus::error : FrameStatus::ok;
  waiting_.push_back(transfer);
  std::ranges::push_heap(waiting_, std::greater<>{});
  return true;
}

void Bus::arbitrate() {
  if (waiting_.empty()) return;
  const Nanoseconds present = now();
  if (current_) {
    if (started_ < present || delivering_ || waiting_.front() > *current_) return;
    waiting_.push_back(*current_);
    std::ranges::push_heap(waiting_, std::greater<>{});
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
  notify_at(due_, present + current_->duration);
  activity.write({present, current_->message});
}

void Bus::proceed() {
  if (current_) {
    if (!delivering_) {
      if (started_ + current_->duration != now()) return;  // granted after this process was woken
      delivering_ = true;
      settle_fate();
      find_recipients();
    } else {
      collect_response();  // of the target that was not done at once
    }
    while (!recipients_.empty()) {
      const int target = recipients_.back();
      recipients_.pop_back();
      if (!deliver(target)) return;
      collect_response();
    }
    complete();
  }
  arbitrate();
}

void Bus::settle_fate() {
  if (faults_ && current_->fate == FrameStatus::ok && faults_->draw_loss(*current_->message, started_, now()))
    current_->fate = FrameStatus::lost;
}

void Bus::find_recipients() {
  tlm::tlm_generic_payload& payload = *current_->payload;
  const std::uint64_t address = payload.get_address();
  if (current_->fate == FrameStatus::ok) {
    auto route = std::ranges::upper_bound(routes_, address, {}, &Route::first);
    while (route != routes_.begin() && address - (--route)->first < widest_route_) {
      if (address - route->first < route->size) recipients_.push_back(route->target);
    }
  }
  // A frame is a broadcast and needs no listener. A plain access needs a target, and so does any read.
  const auto is_broadcast = [&] {
    return !payload.is_read() && (payload.get_extension<FrameExtension>() != nullptr || kind_.broadcasts);
  };
  response_ = !recipients_.empty() || is_broadcast() ? tlm::TLM_OK_RESPONSE : tlm::TLM_ADDRESS_ERROR_RESPONSE;
}

/// Returns whether the target is done. If not, due_ is notified when it is.
bool Bus::deliver(int target) {
  tlm::tlm_generic_payload& payload = *current_->payload;
  tlm::tlm_phase phase = tlm::BEGIN_REQ;
  sc_core::sc_time delay;
  payload.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
  const tlm::tlm_sync_enum status = targets_[target]->nb_transport_fw(payload, phase, delay);
  if (status == tlm::TLM_ACCEPTED || (status == tlm::TLM_UPDATED && phase != tlm::BEGIN_RESP)) return false;
  if (status == tlm::TLM_UPDATED) {
    phase = tlm::END_RESP;
    targets_[target]->nb_transport_fw(payload, phase, delay);
  }
  if (delay == sc_core::SC_ZERO_TIME) return true;
  due_.notify(delay);
  return false;
}

tlm::tlm_sync_enum Bus::nb_transport_bw(int /*target*/, tlm::tlm_generic_payload& /*payload*/, tlm::tlm_phase& phase,
                                        sc_core::sc_time& delay) {
  if (phase != tlm::BEGIN_RESP) return tlm::TLM_ACCEPTED;
  due_.notify(delay);
  return tlm::TLM_COMPLETED;
}

/// An error outweighs a response that a target left incomplete, and that outweighs success.
void Bus::collect_response() {
  if (response_ >= tlm::TLM_INCOMPLETE_RESPONSE)
    response_ = std::min(response_, current_->payload->get_response_status());
}

void Bus::complete() {
  const Transfer transfer = *current_;
  current_.reset();
  delivering_ = false;
  last_rank_ = transfer.rank;
  record(transfer, started_, transfer.fate);
  activity.write({now(), nullptr});
  if (transfer.fate == FrameStatus::error) {
    enqueue(transfer);
  } else {
    transfer.payload->set_response_status(response_);
    respond(*transfer.payload, transfer.initiator);
  }
}

void Bus::record(const Transfer& transfer, Nanoseconds start, FrameStatus status) {
  const Nanoseconds present = now();
  const bool pending = status == FrameStatus::pending;
  if (start != never) busy_time_ += present - start;
  frames.write(
      {.message = transfer.message,
       .initiator = transfer.initiator,
       .data = data_of(*transfer.payload),
       .queued = transfer.queued,
       .deadline = transfer.deadline,
       .start = start,
       .end = pending ? never : present,
       .bits = transfer.bits,
       .status = status,
       .missed = pending ? present >= transfer.deadline : status != FrameStatus::error && present > transfer.deadline});
}

void Bus::conclude() {
  if (current_) {
    const bool over = !delivering_ && started_ + current_->duration == now();
    if (over) settle_fate();
    record(*current_, started_, over && current_->fate != FrameStatus::error ? current_->fate : FrameStatus::pending);
    current_.reset();
  }
  std::ranges::sort(waiting_, [](const Transfer& a, const Transfer& b) { return b > a; });
  for (const Transfer& transfer : waiting_) record(transfer, never, FrameStatus::pending);
  waiting_.clear();
}

}  // namespace attensim
