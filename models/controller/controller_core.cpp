#include <attensim/controller/controller_core.hpp>
#include <attensim/kernel/clock.hpp>

#include <chrono>

namespace attensim {

ControllerCore::ControllerCore(const sc_core::sc_module_name& name, ControllerParts& parts)
    : sc_module(name),
      jobs("jobs"),
      config_(parts.config),
      link_(parts.link),
      law_(std::move(parts.law)),
      latency_(parts.latency),
      receiver_(link_, link_.format.sample_frames(), parts.buses, parts.seat, 0,
                [this](attn_frame frame) { hear(frame); }),
      sender_(link_, link_.format.first_leg(Leg::Kind::command), parts.buses, 0, [this] { on_idle(); }),
      granter_(config_, RandomStream(parts.seed, std::string(this->name()) + "/grants")),
      reals_(ATTN_CONTROLLER_REALS(link_.format.outputs, link_.format.inputs)),
      bytes_(link_.node_bytes()) {
  attn_controller_start(&node_, &link_.core(), reals_.data(), bytes_.data());
  if (config_.law.tracking) request_.reference.setZero(link_.format.outputs);
}

void ControllerCore::hear(attn_frame frame) {
  if (attn_controller_hear(&node_, now(), frame) != 0) on_sample();
}

const ControlJob& ControllerCore::decide(Nanoseconds release, double load) {
  job_.sample = request_.sample = Eigen::Map<const Vector>(node_.sample, link_.format.outputs);
  request_.time = node_.sample_ns;
  request_.held = Eigen::Map<const Vector>(attn_controller_held(&node_), link_.format.inputs);
  if (config_.law.tracking) {
    config_.reference.read(now(), request_.reference);
    attn_deviations(&link_.core(), request_.reference.data(), request_.reference.data());
  }
  const Grant grant = granter_.next(load);
  request_.granted = grant.interval;
  request_.allowance = latency_.allowance(grant);
  job_.budget = grant.budget;

  const auto host_start = std::chrono::steady_clock::now();
  job_.decision = law_->decide(request_);
  const std::chrono::nanoseconds host_time = std::chrono::steady_clock::now() - host_start;

  job_.tag = node_.tag;
  job_.release = release;
  job_.execution = latency_.execution_time(job_.decision, host_time.count());
  attn_controller_answer(&node_, job_.decision.interval, job_.decision.input.data());
  return job_;
}

void ControllerCore::send_command() {
  job_.finish = now();
  jobs.write(job_);
  sender_.send(node_.outbox);
}

}  // namespace attensim
