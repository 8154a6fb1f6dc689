#pragma once

#include <attensim/io/json.hpp>
#include <attensim/scenario/scenario.hpp>

namespace attensim {

/// A scenario with nothing left open, and what can be proven about it.
struct SystemDesign {
  Scenario scenario;
};

/// Throws InputError where a designed value contradicts a given one.
SystemDesign design_system(Scenario scenario);

Json design_json(const SystemDesign& design);

}  // namespace attensim
