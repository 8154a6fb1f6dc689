#pragma once

#include <tlm>

#include <memory>
#include <vector>

namespace attensim {

/// Binds callables to analysis ports, and owns them.
class Subscriptions {
 public:
  template <class Event, class Callable>
  void add(tlm::tlm_analysis_port<Event>& port, Callable callable) {
    struct Subscriber final : tlm::tlm_analysis_if<Event> {
      explicit Subscriber(Callable given) : callable(std::move(given)) {}
      void write(const Event& event) override { callable(event); }
      Callable callable;
    };
    auto subscriber = std::make_unique<Subscriber>(std::move(callable));
    port.bind(*subscriber);
    subscribers_.push_back(std::move(subscriber));
  }

 private:
  std::vector<std::unique_ptr<sc_core::sc_interface>> subscribers_;
};

}  // namespace attensim
