#pragma once

#include <attensim/controller/controller_core.hpp>
#include <attensim/plant/actuator.hpp>
#include <attensim/plant/sensor.hpp>

namespace attensim {

struct LoopNodes {
  LoopLink link;
  std::unique_ptr<Sensor> sensor{};
  std::unique_ptr<ControllerCore> controller{};
  std::unique_ptr<Actuator> actuator{};
};

}  // namespace attensim
