#include <attensim/robust/uncertain_matrix.hpp>

#include <numeric>

namespace attensim {
namespace {

/// Each slope, multiplied from the left. Stored by columns, the slopes are also one wide matrix.
Matrix times_slopes(const Matrix& left, const UncertainMatrix& right) {
  const Index width = right.parameters() * right.cols();
  Matrix slopes(left.rows() * right.parameters(), right.cols());
  Eigen::Map<Matrix>(slopes.data(), left.rows(), width).noalias() =
      left * Eigen::Map<const Matrix>(right.slopes.data(), right.rows(), width);
  return slopes;
}

}  // namespace

IntervalRows IntervalRows::chosen(const std::vector<Index>& rows) const {
  return {centre(rows, Eigen::all), radius(rows, Eigen::all)};
}

IntervalRows IntervalRows::split_on(Index column) const {
  IntervalRows both = stacked({*this, *this});
  both.centre.col(column).head(size()) += radius.col(column);
  both.centre.col(column).tail(size()) -= radius.col(column);
  both.radius.col(column).setZero();
  return both;
}

IntervalRows IntervalRows::stacked(const std::vector<IntervalRows>& parts) {
  Index height = 0;
  for (const IntervalRows& part : parts) height += part.size();
  IntervalRows all{Matrix(height, parts.front().centre.cols()), Matrix(height, parts.front().centre.cols())};
  Index row = 0;
  for (const IntervalRows& part : parts) {
    all.centre.middleRows(row, part.size()) = part.centre;
    all.radius.middleRows(row, part.size()) = part.radius;
    row += part.size();
  }
  return all;
}

UncertainMatrix::UncertainMatrix(Matrix value, Index parameters)
    : centre(std::move(value)), slopes(Matrix::Zero(rows() * parameters, cols())), rest(Matrix::Zero(rows(), cols())) {}

UncertainMatrix UncertainMatrix::within(const Matrix& value, const Matrix& bounds, Index most_parameters) {
  const Index count = (bounds.array() > 0).count();
  UncertainMatrix result(value, count <= most_parameters ? count : 0);
  if (count > most_parameters) result.rest = bounds;
  for (Index entry = 0, parameter = 0; parameter < result.parameters(); ++entry) {
    if (bounds(entry) > 0)
      result.slopes(parameter++ * value.rows() + entry % value.rows(), entry / value.rows()) = bounds(entry);
  }
  return result;
}

UncertainMatrix UncertainMatrix::stacked(const std::vector<UncertainMatrix>& parts) {
  Index height = 0;
  for (const UncertainMatrix& part : parts) height += part.rows();
  UncertainMatrix all(Matrix(height, parts.front().cols()), parts.front().parameters());
  Index row = 0;
  for (const UncertainMatrix& part : parts) {
    all.centre.middleRows(row, part.rows()) = part.centre;
    all.rest.middleRows(row, part.rows()) = part.rest;
    for (Index p = 0; p < part.parameters(); ++p) all.slopes.middleRows(p * height + row, part.rows()) = part.slope(p);
    row += part.rows();
  }
  return all;
}

double UncertainMatrix::work_of_product() const {
  return static_cast<double>((2 * parameters() + 8) * (rows() * cols() * (cols() + 4) + 200));
}

Matrix UncertainMatrix::spread() const {
  Matrix sum = rest;
  for (Index p = 0; p < parameters(); ++p) sum += slope(p).cwiseAbs();
  return sum;
}

Vector UncertainMatrix::row_sums(Index columns) const {
  // Where an entry keeps its sign its magnitude is linear in the parameters, and their effects may cancel in the sum.
  const Matrix spreads = spread().leftCols(columns);
  const Matrix values = centre.leftCols(columns);
  const Matrix signs = (values.cwiseAbs().array() >= spreads.array()).select(values.cwiseSign(), 0);
  const Matrix unsure = (signs.array() == 0).select(spreads, rest.leftCols(columns));
  Vector sums = (values.cwiseAbs() + unsure).rowwise().sum();
  for (Index p = 0; p < parameters(); ++p)
    sums += slope(p).leftCols(columns).cwiseProduct(signs).rowwise().sum().cwiseAbs();
  return sums;
}

Vector UncertainMatrix::influence(const Vector& sizes) const {
  const Vector sums = slopes.cwiseAbs() * sizes;
  const double norm = std::max(1.0, (centre.cwiseAbs() * sizes).cwiseQuotient(sizes).maxCoeff());
  return (sizes.cwiseInverse().asDiagonal() * sums.reshaped(rows(), parameters())).colwise().maxCoeff() / norm;
}

UncertainMatrix UncertainMatrix::chosen(const std::vector<Index>& rows) const {
  UncertainMatrix result(centre(rows, Eigen::all), parameters());
  result.rest = rest(rows, Eigen::all);
  for (Index p = 0; p < parameters(); ++p)
    result.slopes.middleRows(p * result.rows(), result.rows()) = slope(p)(rows, Eigen::all);
  return result;
}

UncertainMatrix UncertainMatrix::top(Index count) const {
  std::vector<Index> wanted(count);
  std::iota(wanted.begin(), wanted.end(), 0);
  return chosen(wanted);
}

UncertainMatrix& UncertainMatrix::operator+=(const UncertainMatrix& other) {
  centre += other.centre;
  slopes += other.slopes;
  rest += other.rest;
  return *this;
}

UncertainMatrix& UncertainMatrix::operator*=(double factor) {
  centre *= factor;
  slopes *= factor;
  rest *= std::abs(factor);
  return *this;
}

UncertainMatrix operator*(const Matrix& left, const UncertainMatrix& right) {
  UncertainMatrix product;
  product.centre = left * right.centre;
  product.slopes = times_slopes(left, right);
  product.rest = Matrix(left.cwiseAbs()) * right.rest;
  return product;
}

UncertainMatrix operator*(const UncertainMatrix& left, const UncertainMatrix& right) {
  UncertainMatrix product = left.centre * right;
  product.slopes.noalias() += left.slopes * right.centre;
  product.rest.noalias() += left.rest * Matrix(right.centre.cwiseAbs());
  product.rest.noalias() += left.spread() * right.spread();
  return product;
}

IntervalRows operator*(const IntervalRows& left, const UncertainMatrix& right) {
  IntervalRows product = (left.centre * right).as_intervals();
  product.radius.noalias() += left.radius * right.magnitude();
  return product;
}

}  // namespace attensim
