#pragma once

#include <attensim/control/core_law.hpp>

#include <attn_observer.h>

#include <memory>

namespace attensim {

/// What an observer needs besides its gains. It takes a while to make, so a search for gains makes it once.
struct ObserverModel {
  ObserverModel(const LawConfig& law, Nanoseconds delay, Matrix rest);

  Nanoseconds delay;
  Nanoseconds longest_gap;
  FlowTable flow;
  Matrix first_look;
  Matrix rest;  ///< see resting_point()
  Matrix prediction;
};

/// After this long without a sample, the model has no say any more.
Nanoseconds longest_gap(const LawConfig& law);

/// No sample costs an observer more, in Work::rows_prepared. The law need not be designed yet.
int worst_observer_rows(const LawConfig& law);

/// A law with an attn_observer before it.
class ObservingLaw : public Law {
 public:
  const Decision& decide(const Request& request) final;

  /// Forgets all samples.
  virtual void restart() { observer_.has_started = 0; }

  /// The observer's come first.
  [[nodiscard]] std::vector<CoreStruct> constants() const { return {model_->flow.constants(), add_}; }

 protected:
  /// `arithmetic` is that of the code which will use constants().
  ObservingLaw(const LawConfig& law, std::shared_ptr<const ObserverModel> model, Precision arithmetic);

  /// Fills in `decision` for the deviation from rest.
  virtual void steer(const Request& request, const attn_request& deviation, Decision& decision) = 0;

 private:
  std::shared_ptr<const ObserverModel> model_;
  std::vector<double> reals_;
  CoreStruct add_;
  attn_observer_law law_;
  attn_observer observer_;
  Nanoseconds first_interval_;
  Decision decision_;
};

/// `inner` is a law for the whole state.
std::unique_ptr<ObservingLaw> make_observed(const LawConfig& law, const LawContext& context, std::unique_ptr<Law> inner,
                                            Precision arithmetic = Precision::float64);

}  // namespace attensim
