#pragma once

#include <attensim/robust/uncertain_matrix.hpp>

#include <deque>

namespace attensim {

/// The powers of an uncertain step Z = C + D.
///
/// Multiplying out would bound their rest by powers of |C|, which may grow where those of C decay. Instead, the rest of
/// Z^k is the sum over j of C^(k - 1 - j) D (Z^j - C^j). Each slope of D is nearly a column times a row, so each term
/// passes through a few scalar channels, and only there are magnitudes taken.
class Powers {
 public:
  /// `sizes` are those of a typical vector.
  Powers(UncertainMatrix step, const Vector& sizes);

  /// Adds the next power.
  const UncertainMatrix& advance();
  [[nodiscard]] const UncertainMatrix& operator[](std::size_t k) const { return powers_[k]; }
  [[nodiscard]] std::size_t size() const { return powers_.size(); }
  /// Each parameter's share in the loop through which the rest feeds on itself.
  [[nodiscard]] Vector feedback() const;
  /// The multiplications so far, roughly.
  [[nodiscard]] double work() const { return work_; }

 private:
  /// Bounds the rest of the next power through the channels.
  void tighten(const UncertainMatrix& last, UncertainMatrix& next);

  UncertainMatrix step_;
  Matrix taps_;      ///< the channels' rows, and then the identity
  Matrix feeds_;     ///< their columns, and then the identity
  Matrix leftover_;  ///< bounds what the channels leave of D
  std::deque<UncertainMatrix> powers_;
  Matrix kernels_;   ///< |taps C^j feeds|, side by side
  Matrix forcings_;  ///< bounds on what enters each feed in each step, one below the other and the latest first
  Matrix tapped_;    ///< bounds |taps (Z^j - C^j)| for the last power
  double work_ = 0;
};

}  // namespace attensim
