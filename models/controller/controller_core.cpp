#include <attensim/controller/controller_core.hpp>
#include <attensim/controller/loop_setup.hpp>

#include <chrono>

namespace attensim {

ControllerCore::ControllerCore(const sc_core::sc_module_name& name, const LoopConfig& config, const LoopLink& link,
                               std::unique_ptr<Law> law, LatencyModel latency, Cpu& cpu, Bus& bus, std::uint64_t seed)
    : sc_module(name),
      jobs("jobs"),
      config_(config),
      link_(link),
      law_(std::move(law)),
      latency_(std::move(latency)),
      task_(control_task(config)),
      scheduler_(cpu),
      cpu_("cpu", [this](const JobExtension&) { send_command(); }),
      number_(cpu.attach(cpu_.socket)),
      receiver_(link.format.sample_frames(), link, bus,
                [this](std::uint8_t tag, std::span<const std::uint8_t> bytes) {
                  link_.format.decode(bytes, now(), sample_);
                  sample_tag_ = tag;
                  sample_waiting_ = true;
                  start_job();
                }),
      sender_(link.format.command_frames(), bus, [this] { start_job(); }),
      granter_(config, RandomStream(seed, std::string(this->name()) + "/grants")) {
  sent_inputs_.setZero(config.law.model.inputs(), 256);
}

void ControllerCore::start_job() {
  if (!sample_waiting_ || computing_ || sender_.busy()) return;
  sample_waiting_ = false;
  computing_ = true;

  job_.sample = request_.sample = sample_.x;
  request_.time = sample_.time;
  request_.held = sent_inputs_.col(sample_.held);
  const Grant grant = granter_.next(granter_.follows_load() ? scheduler_.load_besides(number_) : 0);
  request_.granted = grant.interval;
  request_.allowance = latency_.allowance(grant);
  job_.budget = grant.budget;
  const auto host_start = std::chrono::steady_clock::now();
  job_.decision = law_->decide(request_);
  const std::chrono::nanoseconds host_time = std::chrono::steady_clock::now() - host_start;

  job_.tag = sample_tag_;
  job_.release = now();
  job_.execution = latency_.execution_time(job_.decision, host_time.count());
  command_.interval = static_cast<std::uint8_t>(index_of_interval(config_.law, job_.decision.interval));
  command_.replaces = sample_.held;
  sent_inputs_.col(job_.tag) = command_.u = link_.format.rounded(job_.decision.input);

  auto& payload = cpu_.allocate();
  payload.extension.task = &task_;
  payload.extension.execution = job_.execution;
  payload.extension.period = job_.decision.interval;
  payload.extension.deadline = now() + task_.timing.relative_deadline();
  cpu_.send(payload);
}

void ControllerCore::send_command() {
  computing_ = false;
  job_.finish = now();
  jobs.write(job_);
  link_.format.encode(command_, bytes_);
  sender_.send(job_.tag, bytes_);
}

}  // namespace attensim
