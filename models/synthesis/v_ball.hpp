#pragma once

#include <attensim/control/linear_system.hpp>

#include <memory>
#include <vector>

namespace attensim {

/// The set {x : |P x|inf <= 1}, and linear functions over it.
///
/// It works in coordinates z = (n of the rows of P) x, in which the set lies in the unit box however the plant is
/// scaled. There it often splits into a product of segments and polygons, as it does for every designed P, and these
/// need no linear program.
class VBall {
 public:
  /// Throws NumericalError unless P has full column rank.
  explicit VBall(const Matrix& P);
  ~VBall();
  VBall(VBall&&) noexcept;
  VBall& operator=(VBall&&) noexcept;

  [[nodiscard]] const Matrix& P() const { return P_; }
  [[nodiscard]] const Matrix& z_from_x() const { return z_from_x_; }
  [[nodiscard]] const Matrix& x_from_z() const { return x_from_z_; }
  /// P in z coordinates.
  [[nodiscard]] const Matrix& faces() const { return faces_; }

  /// For each row c, a bound on c . z over the set, which is tight but for rounding.
  [[nodiscard]] Vector support(const Matrix& rows) const;
  /// A z at which c . z is largest.
  [[nodiscard]] Vector vertex(const Vector& c) const;
  /// The y of least 1-norm with y' faces() = c'.
  [[nodiscard]] Vector decompose(const Vector& c) const;

  /// The largest V(M x) / V(x).
  [[nodiscard]] double induced_norm(const Matrix& M) const { return support(P_ * (M * x_from_z_)).maxCoeff(); }
  /// The largest |x_i| for each i.
  [[nodiscard]] const Vector& extent() const { return extent_; }
  /// The paper's c_hat.
  [[nodiscard]] double condition() const { return norm_inf(P_) * extent_.maxCoeff(); }
  /// An estimate, on the safe side, of the relative error that double precision leaves in an induced norm.
  [[nodiscard]] double rounding() const { return rounding_; }

  class Factor;

 private:
  Matrix P_;
  Matrix z_from_x_;
  Matrix x_from_z_;
  Matrix faces_;
  std::vector<std::unique_ptr<Factor>> factors_;
  double leak_ = 0;  ///< what the split ignores of a face
  double rounding_ = 0;
  Vector extent_;
};

}  // namespace attensim
