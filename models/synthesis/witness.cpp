#include <attensim/control/law_traits.hpp>
#include <attensim/control/linear_algebra.hpp>
#include <attensim/synthesis/linear_program.hpp>
#include <attensim/synthesis/witness.hpp>

#include <algorithm>

namespace attensim {
namespace {

/// Enough to absorb float32 on the wire. The search stops there.
constexpr double ample_surplus = 0.05;

/// The faces of V one interval ahead, over the decay bound: drift z + reach u.
struct Horizon {
  double seconds;
  double decay_exponent;
  Matrix drift;
  Matrix reach;
};

class WitnessSearch {
 public:
  WitnessSearch(const DecayLaw& law, const VBall& ball, double rate, std::span<const Nanoseconds> intervals)
      : law_(law), ball_(ball) {
    for (const Nanoseconds interval : intervals) {
      const double h = to_seconds(interval);
      const Hold hold = discretise(law.model, h);
      const Matrix faces = std::exp(rate * h) * ball.P();
      horizons_.push_back({h, rate * h, faces * (hold.F * ball.x_from_z()), faces * hold.G});
    }
    best_ = {law.K};
  }

  [[nodiscard]] const Witness& best() const { return best_; }
  [[nodiscard]] bool is_done() const { return best_.surplus >= ample_surplus; }

  void consider(const Matrix& W) {
    const Matrix in_z = W * ball_.x_from_z();
    double surplus = std::numeric_limits<double>::infinity();
    for (const Horizon& horizon : horizons_)
      surplus = std::min(surplus, surpluses(horizon, horizon.drift + horizon.reach * in_z).minCoeff());
    if (surplus > best_.surplus) best_ = {W, surplus};
  }

  void consider_within_beta(const Matrix& W) {
    const Vector norms = W.cwiseAbs().rowwise().sum();
    const double tolerated = law_.beta * (1 + 1e-14);  // beta is often typed as the norm of K
    if (W.allFinite())
      consider(norms.unaryExpr([&](double norm) { return norm > tolerated ? law_.beta / norm : 1.0; }).asDiagonal() *
               W);
  }

  /// The held gain that comes closest, in least squares, to what continuous feedback with K does.
  void redesign() {
    const Index p = ball_.P().rows();
    const Index m = law_.model.inputs();
    const Matrix closed_loop = law_.model.A + law_.model.B * law_.K;
    const Matrix K = law_.K * ball_.x_from_z();
    Matrix reach = Matrix::Zero(p * std::ssize(horizons_) + m, m);
    Matrix miss = Matrix::Zero(reach.rows(), K.cols());
    Index row = 0;
    for (const Horizon& horizon : horizons_) {
      const Matrix wanted = std::exp(horizon.decay_exponent) *
                            (ball_.P() * (exponential(closed_loop * horizon.seconds) * ball_.x_from_z()));
      reach.middleRows(row, p) = horizon.reach / horizon.seconds;
      miss.middleRows(row, p) = (wanted - horizon.drift - horizon.reach * K) / horizon.seconds;
      row += p;
    }
    // Redundant inputs stay near K.
    reach.bottomRows(m) = (1e-4 * reach.colwise().norm()).cwiseMax(1e-200).eval().asDiagonal();
    if (const auto inverse = left_inverse(reach)) consider_within_beta(law_.K + *inverse * miss * ball_.z_from_x());
  }

  /// The surplus is concave and piecewise linear in W, with a piece for each face and vertex. This maximises it over
  /// the pieces met so far, and adds those that the maximiser breaks.
  void cut_planes() {
    const Index unknowns = law_.K.size();
    const Index most_rounds = std::min<Index>(80, 40'000 / (unknowns * unknowns));
    if (most_rounds < 4 || !std::isfinite(best_.surplus)) return;
    // Variables: W in z coordinates over its largest possible size, then the surplus over its range.
    sizes_ = law_.beta * ball_.x_from_z().cwiseAbs().colwise().maxCoeff();
    range_ = 2 * std::max(1.0, -best_.surplus);
    LinearProgram program(unknowns + 1);
    add_cuts(program, best_.W, ample_surplus);

    for (Index round = 0; round < most_rounds && !is_done(); ++round) {
      const LinearProgram::Optimum optimum = program.maximize(Vector::Unit(unknowns + 1, unknowns));
      const double promised = range_ * optimum.bound;
      if (optimum.point.size() == 0 || promised < 0 || best_.surplus >= 0.9 * promised) return;
      const Matrix start = best_.W;
      const Matrix end =
          Matrix(optimum.point.head(unknowns).reshaped(start.rows(), start.cols()) * sizes_.asDiagonal()) *
          ball_.z_from_x();
      // Points nearer the best one so far give deeper cuts than the maximiser, which jumps about.
      for (const double share : {1.0, 0.3, 0.05}) {
        const Matrix W = start + share * (end - start);
        consider_within_beta(W);
        add_cuts(program, W, promised);
      }
    }
  }

 private:
  [[nodiscard]] Vector surpluses(const Horizon& horizon, const Matrix& rows) const {
    return (1 - ball_.rounding() - ball_.support(rows).array()) / horizon.decay_exponent;
  }

  void add_cuts(LinearProgram& program, const Matrix& W, double level) const {
    const auto add = [&](const Matrix& slope, double surplus_slope, double limit) {
      Vector row(slope.size() + 1);
      row << Matrix(slope * sizes_.asDiagonal()).reshaped(), surplus_slope * range_;
      program.add(row, limit);
    };
    for (Index j = 0; j < W.rows(); ++j) {
      if (norm_inf(W.row(j)) <= law_.beta) continue;
      const Vector signs = W.row(j).cwiseSign();
      add(Vector::Unit(W.rows(), j) * (ball_.z_from_x() * signs).transpose(), 0, law_.beta);
    }
    const Matrix in_z = W * ball_.x_from_z();
    for (const Horizon& horizon : horizons_) {
      const Matrix rows = horizon.drift + horizon.reach * in_z;
      Vector spare = surpluses(horizon, rows);
      for (Index cuts = 0, face = 0; cuts < 2 * W.cols() && spare.minCoeff(&face) < level; ++cuts) {
        const Vector vertex = ball_.vertex(rows.row(face));
        add(horizon.reach.row(face).transpose() * vertex.transpose(), horizon.decay_exponent,
            1 - horizon.drift.row(face).dot(vertex));
        spare[face] = level;
      }
    }
  }

  const DecayLaw& law_;
  const VBall& ball_;
  std::vector<Horizon> horizons_;
  Witness best_;
  Vector sizes_;
  double range_ = 1;
};

}  // namespace

Witness find_witness(const DecayLaw& law, const VBall& ball, double rate, std::span<const Nanoseconds> intervals,
                     WitnessEffort effort) {
  WitnessSearch search(law, ball, rate, intervals);
  if (effort == WitnessEffort::given_gain) {
    search.consider(law.K);
    return search.best();
  }
  search.consider_within_beta(law.K);
  if (!search.is_done()) search.redesign();
  if (!search.is_done() && effort == WitnessEffort::search) search.cut_planes();
  return search.best();
}

WitnessEffort full_effort(const DecayLaw& law) {
  return law.traits.solves_programs ? WitnessEffort::search : WitnessEffort::given_gain;
}

std::span<const Nanoseconds> mandatory_intervals(const DecayLaw& law) {
  return std::span(law.intervals).first(law.is_anytime() ? law.intervals.size() : 1);
}

}  // namespace attensim
