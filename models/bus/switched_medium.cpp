#include <attensim/bus/switched_medium.hpp>

namespace attensim {

SwitchedMedium::SwitchedMedium(const sc_core::sc_module_name& name, Bus& bus, std::uint64_t seed)
    : Medium(name, bus, seed), topology_(bus.config()) {
  lines_.reserve(topology_.ports().size());
  for (const ethernet::Port& port : topology_.ports()) lines_.push_back({ethernet::Egress(port)});
  SC_METHOD(proceed);
  sensitive << due_;
  dont_initialize();
  SC_METHOD(resume_delivery);
  sensitive << targets_.answered;
  dont_initialize();
}

void SwitchedMedium::attach_target(tlm::tlm_target_socket<>& socket, std::uint64_t first_address, std::uint64_t size,
                                   const std::string& station) {
  const std::optional<int> number = station.empty() ? Targets::any_station : topology_.station(station);
  if (!number) throw std::invalid_argument(std::string(bus_.name()) + " has no link to " + station);
  targets_.attach(socket, first_address, size, *number);
}

SwitchedMedium::Stream& SwitchedMedium::stream_of(const Submission& submission) {
  if (std::ssize(streams_) <= submission.initiator) streams_.resize(submission.initiator + 1);
  const Message& message = *submission.message;
  for (Stream& known : streams_[submission.initiator]) {
    if (known.from == message.node && known.to == message.to) return known;
  }
  return streams_[submission.initiator].emplace_back(
      Stream{message.node, message.to, topology_.route(message), topology_.station(message.to).value_or(0)});
}

void SwitchedMedium::take(const Submission& submission) {
  const Message& message = *submission.message;
  Stream& stream = stream_of(submission);
  if (submission.payload->is_read() || message.pcp < 0 || message.pcp >= ethernet::classes)
    return answer(submission, tlm::TLM_COMMAND_ERROR_RESPONSE);
  if (!fits_a_frame(submission)) return answer(submission, tlm::TLM_BURST_ERROR_RESPONSE);
  if (!stream.route) return answer(submission, tlm::TLM_ADDRESS_ERROR_RESPONSE);

  if (spare_packets_.empty())
    spare_packets_.push_back(
        packets_.emplace_back(std::make_unique<Packet>(static_cast<tlm::tlm_mm_interface*>(this))).get());
  Packet& packet = *spare_packets_.back();
  spare_packets_.pop_back();
  packet.acquire();
  const std::span<const std::uint8_t> data = data_of(*submission.payload);
  packet.data.assign(data.begin(), data.end());
  packet.set_command(submission.payload->get_command());
  packet.set_address(submission.payload->get_address());
  packet.set_data_ptr(packet.data.data());
  packet.set_data_length(static_cast<unsigned>(data.size()));
  packet.set_streaming_width(packet.get_data_length());
  packet.extension.message = packet.message = &message;
  packet.extension.deadline = submission.deadline;
  packet.submission = submission;
  packet.serial = ++serial_;
  packet.stream = &stream;
  packet.bytes = ethernet::frame_bytes(message, data.size());
  packet.hop = 0;
  packet.start = never;
  if (!stream.route->empty()) return forward(packet, submission.queued);
  // Between two nodes of one station, a frame takes no link and no time.
  plan(packet.start = submission.queued, &packet, 0);
}

void SwitchedMedium::plan(Nanoseconds time, Packet* packet, int port) {
  if (!is_proceeding_ && (agenda_.empty() || time < agenda_.top().time)) notify_at(due_, time);
  agenda_.push({time, ++serial_, packet, port});
}

void SwitchedMedium::proceed() {
  const Nanoseconds present = now();
  is_proceeding_ = true;
  while (!agenda_.empty() && agenda_.top().time <= present) {
    const Happening next = agenda_.top();
    agenda_.pop();
    if (next.packet != nullptr) {
      forward(*next.packet, present);
    } else if (lines_[next.port].due == present) {
      serve(next.port, present);
    }
  }
  is_proceeding_ = false;
  if (!agenda_.empty()) notify_at(due_, agenda_.top().time);
}

void SwitchedMedium::forward(Packet& packet, Nanoseconds present) {
  Stream& stream = *packet.stream;
  const ethernet::Route& route = *stream.route;
  if (packet.hop == route.size()) {
    if (route.empty()) answer(packet.submission, tlm::TLM_OK_RESPONSE);
    if (faults_ && !route.empty() && faults_->draw_loss(*packet.message, packet.start, present))
      return retire(packet, FrameStatus::lost);
    arrived_.push_back(&packet);
    return deliver();
  }
  if (std::exchange(stream.bytes, packet.bytes) != packet.bytes) {
    stream.lengths.clear();
    for (const int port : route) stream.lengths.push_back(topology_.ports()[port].time_of(packet.bytes));
  }
  packet.length = stream.lengths[packet.hop];
  const int port = route[packet.hop];
  if (ethernet::QueuedFrame* dropped = lines_[port].egress.enqueue(packet, present))
    retire(static_cast<Packet&>(*dropped), FrameStatus::lost, true);
  show(port, present);
}

/// Sends on the frame that has just left the port, if one has.
void SwitchedMedium::serve(int port, Nanoseconds present) {
  ethernet::Egress& egress = lines_[port].egress;
  if (egress.sending() == nullptr || egress.started() == present) return show(port, present);
  auto& packet = static_cast<Packet&>(egress.finish());
  packet.start = std::min(packet.start, egress.started());
  plan(present + topology_.ports()[port].passage, &packet, 0);
  show(port, present);
  if (packet.hop++ == 0) answer(packet.submission, tlm::TLM_OK_RESPONSE);
}

/// Has the port start what it can, and tells of that.
void SwitchedMedium::show(int port, Nanoseconds present) {
  Line& line = lines_[port];
  const Nanoseconds due = line.egress.start(present);
  if (std::exchange(line.due, due) != due && due < never) plan(due, nullptr, port);
  const Message* message = line.egress.sending() != nullptr ? line.egress.sending()->message : nullptr;
  if (std::exchange(line.shown, message) != message) bus_.activity.write({present, message, port});
}

void SwitchedMedium::deliver() {
  while (!is_delivering_ && !arrived_.empty()) {
    Packet& packet = *arrived_.front();
    is_delivering_ = true;
    if (targets_.begin(packet, packet.stream->sink) && !targets_.proceed()) return;
    is_delivering_ = false;
    arrived_.pop_front();
    retire(packet, FrameStatus::ok);
  }
}

void SwitchedMedium::resume_delivery() {
  if (!targets_.proceed()) return;
  is_delivering_ = false;
  retire(*arrived_.front(), FrameStatus::ok);
  arrived_.pop_front();
  deliver();
}

void SwitchedMedium::retire(Packet& packet, FrameStatus status, bool overflowed) {
  packet.submission.payload = &packet;
  FrameRecord record =
      record_of(packet.submission, packet.start, 8 * (ethernet::preamble_bytes + packet.bytes), status);
  record.overflowed = overflowed;
  record.missed = record.missed || (overflowed && record.deadline != never);
  bus_.frames.write(record);
  packet.serial = 0;
  packet.release();
}

void SwitchedMedium::free(tlm::tlm_generic_payload* payload) {
  payload->reset();
  spare_packets_.push_back(static_cast<Packet*>(payload));
}

Nanoseconds SwitchedMedium::busy_time() const {
  Nanoseconds most = 0;
  for (const Line& line : lines_) most = std::max(most, line.egress.busy_time(now()));
  return most;
}

void SwitchedMedium::conclude() {
  for (const Line& line : lines_) {
    if (auto* packet = static_cast<Packet*>(line.egress.sending()))
      packet->start = std::min(packet->start, line.egress.started());
  }
  std::vector<Packet*> left;
  for (const auto& packet : packets_) {
    if (packet->serial != 0) left.push_back(packet.get());
  }
  std::ranges::sort(left, {}, &Packet::serial);
  for (Packet* packet : left) retire(*packet, FrameStatus::pending);
}

}  // namespace attensim
