#pragma once

#include <attensim/robust/effort.hpp>

#include <vector>

namespace attensim {

/// Maximises many objectives over one set {0 <= z <= box, A z <= b} with b > 0, each from the last one's vertex. These
/// programs are small, dense and counted in thousands, and a general solver spends far longer on starting each.
class Tableau {
 public:
  struct Optimum {
    double bound;  ///< from the multipliers and their residual, so it holds whatever rounding did to the tableau
    Vector point;
  };

  Tableau(Vector box, Effort& effort) : effort_(effort), box_(std::move(box)), A_(0, box_.size()) {}

  void add(const Vector& row, double limit);
  /// The rows must imply the box.
  Optimum maximize(const Vector& objective);

 private:
  void restart();
  bool pivot_on(Index column);

  Effort& effort_;
  Vector box_;
  Matrix A_;
  Vector b_;
  Matrix table_;  ///< each basic variable is its value less this times the others; the last row is the objective
  Vector values_;
  std::vector<Index> basic_;  ///< variables are numbered z first, and then the rows' slacks
  std::vector<Index> others_;
  int pivots_left_ = 0;  ///< until the table is made anew
};

}  // namespace attensim
