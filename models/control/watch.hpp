#pragma once

#include <attensim/control/core_law.hpp>
#include <attensim/control/law_traits.hpp>

#include <attn_watch.h>

#include <memory>

namespace attensim {

/// Owns the constants and the memory of an attn_watch.
class Watch {
 public:
  Watch() = default;
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  virtual ~Watch() = default;

  [[nodiscard]] virtual const attn_watch& handle() const = 0;
  /// Each may use those before it.
  [[nodiscard]] virtual std::vector<CoreStruct> constants() const = 0;
};

struct GuardSettings {
  Nanoseconds period = 0;  ///< 0 for no guard
  double noise = 0;        ///< the |x| that the loop's noise can account for
};

// attn_decay_watch.h describes both.
std::unique_ptr<Watch> make_guard(const DecayLaw& law, const LawContext& context, const GuardSettings& settings);
std::unique_ptr<Watch> make_event_trigger(const DecayLaw& law, const LawContext& context);

}  // namespace attensim
