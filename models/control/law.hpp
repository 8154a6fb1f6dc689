#pragma once

#include <attensim/control/law_config.hpp>
#include <attensim/core/registry.hpp>

#include <attn_law.h>

#include <limits>
#include <memory>

namespace attensim {

/// What stands between the law and the plant.
struct LawContext {
  Nanoseconds delay = 0;          ///< the law predicts this far ahead of the sample
  bool single_precision = false;  ///< states and inputs are rounded to float32 on the way

  /// The largest relative error of that rounding.
  [[nodiscard]] double wire_rounding() const { return single_precision ? 0x1p-24 : 0; }
  /// The |x| below which x, or an input of `gain` times its size, nears the end of the number range.
  [[nodiscard]] double rest_level(double gain) const;
};

/// How much of its search a decision may run. See attn_request.
struct Allowance {
  int iterations = std::numeric_limits<int>::max();
  int solve_charge = 0;
};

struct Request {
  Vector sample;
  Vector held;
  int granted = 0;  ///< aac: the index of the interval
  Allowance allowance{};
};

struct Decision {
  Vector input;
  Nanoseconds interval = 0;
  double rate = 0;
  attn_status status = ATTN_OK;
  attn_work work{};
  double emulated_cycles = 0;
};

class Law {
 public:
  virtual ~Law() = default;
  /// The result is valid until the next call.
  virtual const Decision& decide(const Request& request) = 0;
};

struct LawKind {
  std::unique_ptr<Law> (*make)(const LawConfig&, const LawContext&);
  /// No decision takes more of any kind of work.
  attn_work (*worst_work)(const LawConfig&);
  bool solves_programs = false;
  bool single_interval = false;
};

const Registry<LawKind>& laws();
const Registry<Selection>& selections();

inline bool is_anytime(const LawConfig& law) { return law.name == "aac"; }
/// Its sensor decides when to sample, so a hold has no length beforehand.
inline bool is_event_triggered(const LawConfig& law) { return law.name == "event_triggered"; }
/// It holds u = K x for one period, so its loop is linear and has poles.
inline bool has_fixed_period(const LawConfig& law) { return law.name == "periodic"; }
/// The rate that every execution promises at least.
inline double guaranteed_rate(const LawConfig& law) { return is_anytime(law) ? law.rates.front() : law.alpha; }

LawKind attention_law();
LawKind self_triggered_law();
LawKind periodic_law();
LawKind event_triggered_law();

}  // namespace attensim
