#include <attensim/control/linear_algebra.hpp>
#include <attensim/core/random.hpp>
#include <attensim/robust/specification.hpp>
#include <attensim/servo/steady_state.hpp>
#include <attensim/synthesis/feedback_gain.hpp>
#include <attensim/synthesis/proofs.hpp>

#include <fmt/format.h>

#include <numeric>

namespace attensim {
namespace {

/// A matrix with rows and columns of like size, so that the units of a model have no say in its rank.
class Equilibrated {
 public:
  explicit Equilibrated(const Matrix& M)
      : rows_(Vector::Ones(M.rows())), columns_(Vector::Ones(M.cols())), svd_(equilibrated(M)) {}

  [[nodiscard]] Index rank() const { return svd_.rank(1e-10); }

  /// With rounding noise cleared, as later steps go by which entries are zero.
  [[nodiscard]] Matrix null_space() const { return columns_.asDiagonal() * cleared(svd_.V.rightCols(nullity())); }

  [[nodiscard]] Matrix pseudo_inverse() const {
    const Matrix scaled = svd_.V.leftCols(rank()) * svd_.values.head(rank()).cwiseInverse().asDiagonal();
    return columns_.asDiagonal() * cleared(scaled * Matrix(svd_.U.leftCols(rank()).transpose())) * rows_.asDiagonal();
  }

 private:
  static Matrix cleared(const Matrix& M) {
    if (M.size() == 0) return M;
    return (M.array().abs() < 1e-13 * M.cwiseAbs().maxCoeff()).select(0, M);
  }

  [[nodiscard]] Index nullity() const { return columns_.size() - rank(); }

  Matrix equilibrated(Matrix M) {
    const auto half_way = [](double size) { return size > 0 ? std::ldexp(1.0, -std::ilogb(size) / 2) : 1.0; };
    for (int round = 0; round < 12; ++round) {
      const Vector by_row = M.cwiseAbs().rowwise().maxCoeff().unaryExpr(half_way);
      const Vector by_column = M.cwiseAbs().colwise().maxCoeff().transpose().unaryExpr(half_way);
      M = by_row.asDiagonal() * M * by_column.asDiagonal();
      rows_.array() *= by_row.array();
      columns_.array() *= by_column.array();
    }
    return M;
  }

  Vector rows_;
  Vector columns_;
  Svd svd_;
};

/// [A right; C 0]
Matrix bordered(const Matrix& A, const Matrix& right, const Matrix& C) {
  Matrix whole = Matrix::Zero(A.rows() + C.rows(), A.cols() + right.cols());
  whole.topLeftCorner(A.rows(), A.cols()) = A;
  whole.topRightCorner(A.rows(), right.cols()) = right;
  whole.bottomLeftCorner(C.rows(), C.cols()) = C;
  return whole;
}

/// What the model says of dx/dt, where a plant with other entries is at rest.
Matrix errors_at_rest(const LawConfig& law, RandomStream& random) {
  const Matrix model = joined(law.model);
  Matrix errors = 0.01 * model.cwiseAbs() + joined(error_bounds(law.model, law.uncertainty.value_or(Uncertainty{})));
  for (double& error : errors.reshaped()) error *= random.uniform() - 0.5;
  return errors * Equilibrated(model + errors).null_space();
}

/// Those of the reference that can be held apart from each other. With loads alone, the first that can.
std::vector<Index> held_outputs(const LawConfig& law) {
  const Tracking& tracking = *law.tracking;
  std::vector<Index> wanted = tracking.referenced;
  if (wanted.empty() && tracking.has_loads) {
    wanted.resize(tracking.C.rows());
    std::iota(wanted.begin(), wanted.end(), 0);
  }
  std::vector<Index> held;
  Index rank = Equilibrated(joined(law.model)).rank();
  for (const Index output : wanted) {
    held.push_back(output);
    if (Equilibrated(bordered(law.model.A, law.model.B, tracking.C(held, Eigen::all))).rank() > rank) {
      ++rank;
    } else {
      held.pop_back();
    }
  }
  return held;
}

LinearSystem dual_of(const LawConfig& law) { return {law.model.A.transpose(), law.tracking->C.transpose()}; }

std::optional<std::string> advise_on_outputs(const LawConfig& law, const SignalNames& names) {
  const Eigenvalues hidden = uncontrollable_modes(dual_of(law));
  if (hidden.empty()) return std::nullopt;
  const auto slowest = *std::ranges::max_element(hidden, {}, [](std::complex<double> mode) { return mode.real(); });
  if (-slowest.real() > law.alpha + 1e-9 * norm_inf(law.model.A)) return std::nullopt;

  std::string cure;
  LinearSystem dual = dual_of(law);
  dual.B.conservativeResize(Eigen::NoChange, dual.B.cols() + 1);
  for (Index state = 0; state < dual.states() && cure.empty(); ++state) {
    dual.B.rightCols(1) = Vector::Unit(dual.states(), state);
    if (reachable_rate(dual) > law.alpha + 1e-9 * norm_inf(law.model.A))
      cure = fmt::format("Measuring {} too would show it", names.state(state));
  }
  return fmt::format(
      "The plant's mode at {} is undetectable: no output shows it, and it {}. {}, or leave that mode out of the model.",
      mode_text(slowest), slowest.real() < 0 && law.alpha > 0 ? "is slower than alpha" : "does not decay",
      cure.empty() ? "Measure more of the state" : cure);
}

std::optional<std::string> advise_on_set_point(const LawConfig& law, const Manoeuvre& manoeuvre, const Matrix& rest,
                                               Nanoseconds time) {
  const Index n = law.model.states();
  const Matrix& C = law.tracking->C;
  Vector reference(C.rows());
  manoeuvre.reference.read(time, reference);
  const Vector point = rest.rightCols(C.rows()) * reference;
  const Vector origin = origin_of(law);
  for (const Index output : law.tracking->referenced) {
    const double reached = C.row(output).dot(point.head(n));
    if (std::abs(reached - reference[output]) <= 1e-6 * norm_inf(reference)) continue;
    LawConfig alone = law;
    alone.tracking->referenced = {output};
    const std::string name = manoeuvre.names.output(output);
    const double at_rest = origin.tail(C.rows())[output];
    if (held_outputs(alone).empty()) {
      return fmt::format(
          "The set-point {} = {:.9g} at {} is unreachable: under every constant input, the plant rests only with "
          "{} = {:.6g}. Give the reference for another output.",
          name, at_rest + reference[output], format_time(time), name, at_rest);
    }
    return fmt::format(
        "The set-point {} = {:.9g} at {} is unreachable: with the other outputs at theirs, the plant rests only "
        "with {} = {:.6g}. Leave {} out of the reference, or add an input.",
        name, at_rest + reference[output], format_time(time), name, at_rest + reached, name);
  }

  Vector input = point.tail(law.model.inputs());
  for (const Load& load : manoeuvre.loads) {
    if (load.at <= time) input -= load.du;
  }
  // With inputs to spare, another resting point may need less.
  const bool is_only_rest = std::ssize(held_outputs(law)) == input.size();
  const InputRange range = input_range(law);
  for (Index j = 0; j < law.saturation.size() && is_only_rest; ++j) {
    if (input[j] >= range.least[j] && input[j] <= range.most[j]) continue;
    return fmt::format(
        "The set-point is unreachable from {} on: holding it takes {} = {:.6g}, and the saturation is {:.9g}.",
        format_time(time), manoeuvre.names.input(j), origin[n + j] + input[j], origin[n + j] + range.most[j]);
  }
  return std::nullopt;
}

}  // namespace

Matrix choose_offsets(const LawConfig& law) {
  const Tracking& tracking = *law.tracking;
  const Index n = law.model.states();
  Matrix offsets(n, 0);
  if (tracking.referenced.empty() && !tracking.has_loads) return offsets;
  const auto consider = [&](const Matrix& directions) {
    for (Index k = 0; k < directions.cols() && offsets.cols() < tracking.C.rows(); ++k) {
      Matrix more(n, offsets.cols() + 1);
      more << offsets, directions.col(k);
      if (Equilibrated(bordered(law.model.A, more, tracking.C)).rank() == n + more.cols()) offsets = more;
    }
  };
  consider(law.model.B);
  // The errors are rational in the entries, so a space that holds those of a random plant holds those of all.
  RandomStream random(1, "offsets");
  for (Index known = -1; std::exchange(known, offsets.cols()) != offsets.cols();) consider(errors_at_rest(law, random));
  return offsets;
}

LinearSystem with_offsets(const LawConfig& law) {
  const Index n = law.model.states();
  const Index q = law.tracking->offsets.cols();
  LinearSystem whole{Matrix::Zero(n + q, n + q), Matrix::Zero(n + q, law.model.inputs())};
  whole.A.topLeftCorner(n, n) = law.model.A;
  if (q > 0) whole.A.topRightCorner(n, q) = law.tracking->offsets;
  whole.B.topRows(n) = law.model.B;
  return whole;
}

Vector origin_of(const LawConfig& law) {
  const Tracking& tracking = *law.tracking;
  if (tracking.origin.size() > 0) return tracking.origin;
  return Vector::Zero(law.model.states() + law.model.inputs() + tracking.C.rows());
}

InputRange input_range(const LawConfig& law, Precision arithmetic) {
  const Vector nearer = input_limits(law.saturation, law.model.inputs(), arithmetic);
  if (law.saturation.size() == 0) return {-nearer, nearer};
  const Vector at_rest = origin_of(law).segment(law.model.states(), law.model.inputs());
  return {-nearer - 2 * at_rest.cwiseMax(0), nearer - 2 * at_rest.cwiseMin(0)};
}

Matrix resting_point(const LawConfig& law) {
  const Tracking& tracking = *law.tracking;
  const Index n = law.model.states();
  const Index q = tracking.offsets.cols();
  const std::vector<Index> held = held_outputs(law);
  Matrix wanted = Matrix::Zero(n + std::ssize(held), q + tracking.C.rows());
  if (q > 0) wanted.topLeftCorner(n, q) = -tracking.offsets;
  for (Index k = 0; k < std::ssize(held); ++k) wanted(n + k, q + held[k]) = 1;
  return Equilibrated(bordered(law.model.A, law.model.B, tracking.C(held, Eigen::all))).pseudo_inverse() * wanted;
}

Matrix first_look(const Matrix& C) { return Equilibrated(C).pseudo_inverse(); }

Vector watched_outputs(const Tracking& tracking) {
  Vector watched = Vector::Constant(tracking.C.rows(), tracking.referenced.empty() ? 1 : 0);
  for (const Index output : tracking.referenced) watched[output] = 1;
  return watched;
}

double fixed_mode_rate(const LawConfig& law) {
  return std::min(reachable_rate(law.model), reachable_rate(dual_of(law)));
}

std::optional<std::string> find_obstacle(const LawConfig& law, const Manoeuvre& manoeuvre) {
  if (auto unmoved = advise_on_plant(law.model, law.alpha)) return unmoved;
  if (auto unseen = advise_on_outputs(law, manoeuvre.names)) return unseen;
  const Matrix rest = resting_point(law);
  std::vector<Nanoseconds> changes;
  changes.reserve(manoeuvre.reference.set_points.size() + manoeuvre.loads.size());
  for (const SetPoint& point : manoeuvre.reference.set_points) changes.push_back(point.at);
  for (const Load& load : manoeuvre.loads) changes.push_back(load.at);
  std::ranges::sort(changes);
  for (const Nanoseconds time : changes) {
    if (time >= manoeuvre.duration) break;
    if (auto unreachable = advise_on_set_point(law, manoeuvre, rest, time)) return unreachable;
  }
  return std::nullopt;
}

}  // namespace attensim
