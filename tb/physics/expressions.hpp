#pragma once

#include <attensim/physics/equations.hpp>

#include <deque>
#include <map>

namespace mu {
class Parser;
}

namespace attensim {

/// Equations, parsed and put in an order in which they can be evaluated. The constructor throws EquationError.
class Expressions {
 public:
  explicit Expressions(const Equations& equations);
  ~Expressions();
  Expressions(const Expressions&) = delete;
  Expressions& operator=(const Expressions&) = delete;

  /// Each throws PlantFault where an equation has no value.
  void rates(double seconds, const Vector& x, const Vector& u, Vector& dx);
  void outputs(double seconds, const Vector& x, Vector& y);

 private:
  struct Expression {
    const Equation* equation;
    std::unique_ptr<mu::Parser> parser;
    std::vector<std::string> uses{};
    double* result = nullptr;  ///< for a quantity that is no derivative
  };

  void declare(const std::string& name, const char* key, double value = 0);
  Expression parse(const Equation& equation);
  void order(const Expression& expression, std::vector<const Expression*>& ordered,
             std::vector<std::string> path) const;
  void order_outputs();
  void load(double seconds, const Vector& x, const std::vector<const Expression*>& quantities);
  double evaluate(const Expression& expression) const;

  const Equations& equations_;
  std::map<std::string, double> values_;
  double* time_;
  std::vector<double*> states_;
  std::vector<double*> inputs_;
  std::vector<const double*> outputs_;
  std::map<std::string, Expression> expressions_;
  std::vector<const Expression*> derivatives_;
  std::vector<const Expression*> for_rates_;
  std::vector<const Expression*> for_outputs_;
};

}  // namespace attensim
