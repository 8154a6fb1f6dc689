#pragma once

#include <attensim/robust/specification.hpp>
#include <attensim/robust/uncertain_matrix.hpp>

namespace attensim {

/// What is proven of a linear loop, for every plant of a set and all times. With z = (x, the held input) at a sample,
/// and V(z) the largest exp(rate t) |x(t)|inf from there on, V(z) <= gain |x|inf + held_gain |held|inf.
struct LoopBound {
  double gain = Specification::open;  ///< open if nothing is proven
  double held_gain = 0;
  Vector input_gains{};  ///< the same two numbers for each input
  Vector input_held_gains{};
  double held_size = 1;  ///< the held input that counts as much as a state of 1
  int parts = 1;         ///< into which the set was split
  IntervalRows rows{};   ///< if there are any, V(z) is at most the largest of them, |x|inf and |held|inf / held_size
  IntervalRows input_rows{};  ///< the same for the inputs to come: row k is for input k modulo their number

  [[nodiscard]] bool is_proven() const { return gain < Specification::open; }
};

enum class ProofDetail { gain, rows };

/// u = W x, for the state as predicted. With several intervals, each has its W and they may come in any order.
struct LinearLoop {
  std::vector<Nanoseconds> intervals{};
  std::vector<Matrix> gains{};
  LoopBound bound{};
  double estimate = Specification::open;  ///< of its gain, which ranks the loops that are not proven

  [[nodiscard]] Nanoseconds longest() const { return intervals.back(); }
  /// The least beta that it keeps.
  [[nodiscard]] double input_size() const;
  /// The largest |x(0)|inf from which no input saturates.
  [[nodiscard]] double radius(const Specification& specification) const;
  [[nodiscard]] bool meets(const Specification& specification) const;
  /// Takes the other's place if that meets the specification, or comes nearer.
  void improve_to(LinearLoop other, const Specification& specification);
};

}  // namespace attensim
