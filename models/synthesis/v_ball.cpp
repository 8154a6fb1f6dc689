#include <attensim/control/linear_algebra.hpp>
#include <attensim/synthesis/linear_program.hpp>
#include <attensim/synthesis/v_ball.hpp>

#include <algorithm>
#include <numeric>

namespace attensim {

/// Some coordinates, and the faces that involve no others. Arguments and results are in those alone.
class VBall::Factor {
 public:
  virtual ~Factor() = default;
  [[nodiscard]] virtual Vector support(const Matrix& rows) const = 0;
  [[nodiscard]] virtual Vector vertex(const Vector& c) const = 0;
  [[nodiscard]] virtual Vector decompose(const Vector& c) const = 0;

  std::vector<Index> coordinates;
  std::vector<Index> faces;
};

namespace {

class Segment final : public VBall::Factor {
 public:
  explicit Segment(const Matrix& slopes) : count_(slopes.rows()) {
    slopes.col(0).cwiseAbs().maxCoeff(&binding_);
    slope_ = slopes(binding_, 0);
  }
  [[nodiscard]] Vector support(const Matrix& rows) const override { return rows.col(0).cwiseAbs() / std::abs(slope_); }
  [[nodiscard]] Vector vertex(const Vector& c) const override {
    return Vector::Constant(1, std::copysign(1 / slope_, c[0]));
  }
  [[nodiscard]] Vector decompose(const Vector& c) const override {
    return Vector::Unit(count_, binding_) * (c[0] / slope_);
  }

 private:
  Index count_;
  Index binding_ = 0;
  double slope_;
};

class Polygon final : public VBall::Factor {
 public:
  /// The faces that matter are the convex hull of the normals. By symmetry its lower half will do.
  explicit Polygon(const Matrix& normals) : count_(normals.rows()) {
    std::vector<Normal> all;
    for (Index i = 0; i < count_; ++i) {
      for (const double sign : {1.0, -1.0}) all.push_back({sign * normals(i, 0), sign * normals(i, 1), i, sign});
    }
    std::ranges::sort(all, {}, [](const Normal& normal) { return std::pair(normal.x, normal.y); });
    for (const Normal& next : all) {
      while (hull_.size() >= 2 && !turns_left(hull_[hull_.size() - 2], hull_.back(), next)) hull_.pop_back();
      hull_.push_back(next);
    }
    corners_.resize(std::ssize(hull_) - 1, 2);
    for (Index k = 0; k < corners_.rows(); ++k) {
      const Normal& a = hull_[k];
      const Normal& b = hull_[k + 1];
      const double area = a.x * b.y - a.y * b.x;
      corners_.row(k) << (b.y - a.y) / area, (a.x - b.x) / area;
    }
  }

  [[nodiscard]] Vector support(const Matrix& rows) const override {
    Vector largest = Vector::Zero(rows.rows());
    for (Index k = 0; k < corners_.rows(); ++k) {
      largest = largest.cwiseMax((rows.col(0) * corners_(k, 0) + rows.col(1) * corners_(k, 1)).cwiseAbs());
    }
    return largest;
  }

  [[nodiscard]] Vector vertex(const Vector& c) const override {
    const Vector corner = corners_.row(best_corner(c));
    return corner.dot(c) < 0 ? Vector(-corner) : corner;
  }

  [[nodiscard]] Vector decompose(const Vector& c) const override {
    const Index k = best_corner(c);
    const Normal& a = hull_[k];
    const Normal& b = hull_[k + 1];
    const double area = a.x * b.y - a.y * b.x;
    Vector y = Vector::Zero(count_);
    y[a.face] += a.sign * (c[0] * b.y - c[1] * b.x) / area;
    y[b.face] += b.sign * (a.x * c[1] - a.y * c[0]) / area;
    return y;
  }

 private:
  struct Normal {
    double x;
    double y;
    Index face;
    double sign;
  };

  /// Faces that differ only by rounding count as one.
  static bool turns_left(const Normal& a, const Normal& b, const Normal& c) {
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x) > 1e-14;
  }

  [[nodiscard]] Index best_corner(const Vector& c) const {
    Index best = 0;
    (corners_.col(0) * c[0] + corners_.col(1) * c[1]).cwiseAbs().maxCoeff(&best);
    return best;
  }

  Index count_;
  std::vector<Normal> hull_;
  Matrix corners_;
};

class Polytope final : public VBall::Factor {
 public:
  explicit Polytope(const Matrix& normals) : count_(normals.rows()), program_(normals.cols()) {
    program_.add_slabs(normals);
    // The box repeats the faces that define the coordinates.
    for (Index j = 0; j < normals.cols(); ++j) {
      (normals.rowwise() - Vector::Unit(normals.cols(), j).transpose())
          .rowwise()
          .squaredNorm()
          .minCoeff(&box_faces_.emplace_back());
    }
  }

  [[nodiscard]] Vector support(const Matrix& rows) const override {
    Vector bounds(rows.rows());
    for (Index i = 0; i < rows.rows(); ++i) bounds[i] = program_.maximize(rows.row(i)).bound;
    return bounds;
  }

  [[nodiscard]] Vector vertex(const Vector& c) const override {
    const Vector point = program_.maximize(c).point;
    return point.size() > 0 ? point : Vector::Zero(c.size());
  }

  [[nodiscard]] Vector decompose(const Vector& c) const override {
    program_.maximize(c);
    Vector y = Vector::Zero(count_);
    for (Index slab = 0; slab < c.size() + count_; ++slab) {
      y[slab < c.size() ? box_faces_[slab] : slab - c.size()] +=
          program_.multipliers()[2 * slab] - program_.multipliers()[2 * slab + 1];
    }
    return y;
  }

 private:
  Index count_;
  std::vector<Index> box_faces_;
  mutable LinearProgram program_;
};

/// Gram-Schmidt with pivoting, on an orthonormal basis of the columns so that the plant's scaling has no say.
std::vector<Index> independent_rows(const Matrix& P) {
  std::vector<Index> chosen(P.cols());
  std::iota(chosen.begin(), chosen.end(), 0);
  if (P.rows() == P.cols()) return chosen;
  Matrix rest = P;
  for (Index j = 0; j < rest.cols(); ++j) {
    for (Index k = 0; k < j; ++k) rest.col(j) -= rest.col(k).dot(rest.col(j)) * rest.col(k);
    rest.col(j).normalize();
  }
  for (Index& row : chosen) {
    rest.rowwise().squaredNorm().maxCoeff(&row);
    const Vector direction = rest.row(row).normalized();
    const Vector along = rest * direction;
    rest -= along * direction.transpose();
  }
  return chosen;
}

/// Gives coordinates that share a face the same label.
std::vector<Index> label_coordinates(const Matrix& faces) {
  constexpr double negligible = 1e-7;
  std::vector<Index> labels(faces.cols());
  std::iota(labels.begin(), labels.end(), 0);
  for (Index i = 0; i < faces.rows(); ++i) {
    Index leading = 0;
    faces.row(i).cwiseAbs().maxCoeff(&leading);
    for (Index j = 0; j < faces.cols(); ++j) {
      if (std::abs(faces(i, j)) > negligible) std::ranges::replace(labels, Index{labels[j]}, Index{labels[leading]});
    }
  }
  return labels;
}

std::unique_ptr<VBall::Factor> make_factor(const Matrix& normals) {
  if (normals.cols() == 1) return std::make_unique<Segment>(normals);
  if (normals.cols() == 2) return std::make_unique<Polygon>(normals);
  return std::make_unique<Polytope>(normals);
}

}  // namespace

VBall::VBall(const Matrix& P) : P_(P) {
  const Index n = P.cols();
  if (P.rows() < n) throw NumericalError("P does not have full column rank");
  const std::vector<Index> basis = independent_rows(P);
  z_from_x_ = P(basis, Eigen::all);
  const Vector row_scales = z_from_x_.cwiseAbs().rowwise().sum().cwiseInverse();
  const std::optional<Matrix> inverse = left_inverse(row_scales.asDiagonal() * z_from_x_);
  if (!inverse) throw NumericalError("P does not have full column rank");
  x_from_z_ = *inverse * row_scales.asDiagonal();
  faces_ = P * x_from_z_;
  faces_(basis, Eigen::all) = Matrix::Identity(n, n);
  rounding_ =
      8 * std::numeric_limits<double>::epsilon() * norm_inf(Matrix(P.cwiseAbs()) * Matrix(x_from_z_.cwiseAbs()));

  const std::vector<Index> labels = label_coordinates(faces_);
  std::vector<std::vector<Index>> coordinates(n);
  std::vector<std::vector<Index>> own_faces(n);
  for (Index j = 0; j < n; ++j) coordinates[labels[j]].push_back(j);
  for (Index i = 0; i < faces_.rows(); ++i) {
    Vector row = faces_.row(i).cwiseAbs();
    const Index label = labels[std::max_element(row.begin(), row.end()) - row.begin()];
    own_faces[label].push_back(i);
    row(coordinates[label]).setZero();
    leak_ = std::max(leak_, row.sum());
  }
  for (Index label = 0; label < n; ++label) {
    if (coordinates[label].empty()) continue;
    factors_.push_back(make_factor(faces_(own_faces[label], coordinates[label])));
    factors_.back()->coordinates = coordinates[label];
    factors_.back()->faces = own_faces[label];
  }
  extent_ = support(x_from_z_);
}

VBall::~VBall() = default;
VBall::VBall(VBall&&) noexcept = default;
VBall& VBall::operator=(VBall&&) noexcept = default;

Vector VBall::support(const Matrix& rows) const {
  if (!rows.allFinite()) return Vector::Constant(rows.rows(), std::numeric_limits<double>::infinity());
  Vector sum = Vector::Zero(rows.rows());
  for (const auto& factor : factors_) sum += factor->support(rows(Eigen::all, factor->coordinates));
  return (1 + leak_) * sum;
}

Vector VBall::vertex(const Vector& c) const {
  Vector z(c.size());
  for (const auto& factor : factors_) z(factor->coordinates) = factor->vertex(c(factor->coordinates));
  return z;
}

Vector VBall::decompose(const Vector& c) const {
  Vector y(faces_.rows());
  for (const auto& factor : factors_) y(factor->faces) = factor->decompose(c(factor->coordinates));
  return y;
}

}  // namespace attensim
