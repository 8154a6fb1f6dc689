#pragma once

#include <attensim/control/linear_system.hpp>

#include <vector>

namespace attensim {

/// Linear functions that are known to within a radius: |row z| <= |centre z| + radius |z|.
struct IntervalRows {
  Matrix centre;
  Matrix radius;

  [[nodiscard]] Index size() const { return centre.rows(); }
  [[nodiscard]] Matrix magnitude() const { return centre.cwiseAbs() + radius; }
  [[nodiscard]] IntervalRows chosen(const std::vector<Index>& rows) const;
  /// Twice as many rows with the same largest value, and no radius in that column.
  [[nodiscard]] IntervalRows split_on(Index column) const;
  static IntervalRows stacked(const std::vector<IntervalRows>& parts);
};

/// The matrices centre + sum_p d_p slope_p + R, for parameters |d_p| <= 1 and any |R| <= rest, entry by entry.
///
/// All such matrices of one proof share their parameters. So a product keeps track of how an error in one factor
/// cancels in the other, and only what is of second order is bounded by magnitudes.
class UncertainMatrix {
 public:
  UncertainMatrix() = default;
  /// The same for all parameters.
  UncertainMatrix(Matrix value, Index parameters);
  /// One parameter for each entry whose bound is not zero. If those are more than `most_parameters`, all are rest.
  static UncertainMatrix within(const Matrix& value, const Matrix& bounds, Index most_parameters);
  /// The matrices, one below the other.
  static UncertainMatrix stacked(const std::vector<UncertainMatrix>& parts);

  [[nodiscard]] Index rows() const { return centre.rows(); }
  [[nodiscard]] Index cols() const { return centre.cols(); }
  [[nodiscard]] Index parameters() const { return slopes.rows() / rows(); }
  [[nodiscard]] auto slope(Index parameter) const { return slopes.middleRows(parameter * rows(), rows()); }

  /// The multiplications that its product with a square matrix of its kind takes, roughly.
  [[nodiscard]] double work_of_product() const;

  /// How far each entry can be from its centre.
  [[nodiscard]] Matrix spread() const;
  [[nodiscard]] Matrix magnitude() const { return centre.cwiseAbs() + spread(); }
  [[nodiscard]] IntervalRows as_intervals() const { return {centre, spread()}; }
  /// For each row, the largest sum of magnitudes in the first `columns`.
  [[nodiscard]] Vector row_sums(Index columns) const;
  /// For a square matrix, on vectors of these sizes: the norm of each slope, as a share of the centre's or of 1.
  [[nodiscard]] Vector influence(const Vector& sizes) const;

  [[nodiscard]] UncertainMatrix chosen(const std::vector<Index>& rows) const;
  [[nodiscard]] UncertainMatrix top(Index count) const;

  UncertainMatrix& operator+=(const UncertainMatrix& other);
  UncertainMatrix& operator*=(double factor);

  Matrix centre;
  Matrix slopes;  ///< one below the other
  Matrix rest;
};

UncertainMatrix operator*(const UncertainMatrix& left, const UncertainMatrix& right);
UncertainMatrix operator*(const Matrix& left, const UncertainMatrix& right);
IntervalRows operator*(const IntervalRows& left, const UncertainMatrix& right);

}  // namespace attensim
