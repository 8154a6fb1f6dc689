#include <attensim/control/runge_kutta.hpp>
#include <attensim/physics/expressions.hpp>

#include <exception>

namespace attensim {
namespace {

Index output_count(const Equations& equations) {
  if (equations.C.size() > 0) return equations.C.rows();
  return equations.outputs.empty() ? std::ssize(equations.states) : std::ssize(equations.outputs);
}

class EquationDynamics final : public Dynamics {
 public:
  explicit EquationDynamics(std::shared_ptr<const Equations> equations)
      : equations_(std::move(equations)),
        expressions_(std::make_shared<Expressions>(*equations_)),
        y_(Vector::Zero(output_count(*equations_))) {}

  [[nodiscard]] Index states() const override { return std::ssize(equations_->states); }
  [[nodiscard]] Index inputs() const override { return std::ssize(equations_->inputs); }

  void advance(Vector& x, const Vector& u, Nanoseconds span) override {
    if (unmeasured_) std::rethrow_exception(unmeasured_);
    const auto rates = [&](double seconds, const Vector& state, Vector& dx) {
      expressions_->rates(seconds, state, u, dx);
    };
    before_ = x;
    method_.step(rates, to_seconds(time_), to_seconds(span), x);
    method_.review(rates, to_seconds(time_), to_seconds(span), before_, x);
    // An output without a value is a fault of this step.
    expressions_->outputs(to_seconds(time_ + span), x, y_);
    time_ += span;
  }

  const Vector& measure(const Vector& x) override {
    try {
      expressions_->outputs(to_seconds(time_), x, y_);
    } catch (const PlantFault&) {
      unmeasured_ = std::current_exception();
    }
    return y_;
  }

  std::optional<Index> poorly_followed() override { return method_.poorly_followed(); }

  /// The expressions remember nothing, so the twin can share them.
  [[nodiscard]] std::unique_ptr<Dynamics> fork() const override { return std::make_unique<EquationDynamics>(*this); }

 private:
  std::shared_ptr<const Equations> equations_;
  std::shared_ptr<Expressions> expressions_;
  RungeKutta method_;
  Nanoseconds time_ = 0;
  Vector before_;
  Vector y_;
  std::exception_ptr unmeasured_;  ///< at the start or after a kick, for the next step to report
};

class EquationPhysics final : public Physics {
 public:
  explicit EquationPhysics(Equations equations)
      : equations_(std::make_shared<const Equations>(std::move(equations))),
        expressions_(std::make_shared<Expressions>(*equations_)) {}

  [[nodiscard]] std::unique_ptr<Dynamics> start(const PlantConfig& /*config*/) const override {
    return std::make_unique<EquationDynamics>(equations_);
  }

  [[nodiscard]] Probe probe() const override {
    return [equations = equations_, expressions = expressions_](const Vector& x, const Vector& u) {
      Motion motion{Vector::Constant(x.size(), NAN), Vector::Constant(output_count(*equations), NAN)};
      try {
        expressions->outputs(0, x, motion.outputs);
        expressions->rates(0, x, u, motion.rates);
      } catch (const PlantFault&) {  // what is left is NaN
      }
      return motion;
    };
  }

 private:
  std::shared_ptr<const Equations> equations_;
  std::shared_ptr<Expressions> expressions_;
};

}  // namespace

std::shared_ptr<const Physics> compile_equations(Equations equations) {
  return std::make_shared<EquationPhysics>(std::move(equations));
}

}  // namespace attensim
