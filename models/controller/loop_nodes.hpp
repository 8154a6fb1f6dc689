#pragma once

#include <attensim/controller/controller_core.hpp>
#include <attensim/nodes/actuator.hpp>
#include <attensim/nodes/sensor.hpp>

namespace attensim {

struct LoopNodes {
  LoopNodes(LoopFormat format, const LinkRules& rules) : link(std::move(format), rules) {}

  LoopLink link;
  std::unique_ptr<Sensor> sensor{};
  std::unique_ptr<ControllerCore> controller{};
  std::unique_ptr<Actuator> actuator{};
  std::deque<Relay> relays{};
};

/// For a loop whose nodes may be on several buses.
struct LoopNetwork {
  Wiring wiring;
  std::vector<Bus*> buses;
};

}  // namespace attensim
