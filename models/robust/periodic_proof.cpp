#include <attensim/robust/periodic_proof.hpp>
#include <attensim/robust/powers.hpp>
#include <attensim/robust/uncertain_hold.hpp>

#include <algorithm>

namespace attensim {
namespace {

class PeriodicProof {
 public:
  PeriodicProof(const UncertainHold& hold, const Matrix& W, double most_work)
      : hold_(hold),
        n_(W.cols()),
        m_(W.rows()),
        most_work_(most_work),
        switched_(hold.switch_to_gain(W)),
        sizes_(loop_sizes(n_, m_, norm_inf(W))),
        powers_(hold.step(switched_), sizes_),
        influence_(Vector::Zero(hold.parameters())) {
    bound_.held_size = sizes_[n_];
  }

  [[nodiscard]] double work() const { return work_ + powers_.work(); }

  /// Follows the powers until one maps the box of `sizes_` into itself. All later motion then repeats, no larger, what
  /// came before. Returns false if none does.
  bool find_return(double enough) {
    double own_peak = 1;
    for (std::size_t stop = 20'000; powers_.size() < stop && powers_.work() < most_work_;) {
      const UncertainMatrix& power = powers_.advance();
      const Matrix magnitude = power.magnitude();
      const double norm = box_norm(magnitude);
      own_peak = std::max(own_peak, norm_inf(magnitude.topLeftCorner(n_, n_)));
      if (!magnitude.allFinite() || own_peak > 2 * enough || norm > 1e12) break;
      state_peak_ = std::max(state_peak_, norm);
      influence_ += power.influence(sizes_);
      // With nothing left but the rest, more steps would shrink it slowly at best.
      if (norm > 1.3 && box_norm(power.rest) > 0.9 * norm && box_norm(power.centre.cwiseAbs()) < 0.1) break;
      if (norm >= least_return_) continue;
      least_return_ = norm;
      steps_ = powers_.size() - 1;
      if (norm * state_peak_ < 0.8 * own_peak) break;  // going on would not lower the gain
      stop = std::min(stop, 3 * steps_ + 3);
    }
    return steps_ > 0;
  }

  LoopBound finish(double enough, ProofDetail detail) {
    const UncertainMatrix grid = grid_within(2e-3, enough);
    const Matrix grid_size = grid.magnitude();
    if (!grid_size.allFinite()) return {};
    bound_.gain = 1;
    for (std::size_t k = 0; k < steps_ && bound_.gain <= enough; ++k) include(grid, grid_size, powers_[k]);
    note(tail_after(steps_));
    bound_.gain *= 1 + 1e-6;  // for the rounding of this proof
    if (!(bound_.gain <= enough)) return {};
    bound_inputs(detail);
    if (detail == ProofDetail::rows) collect_rows();
    return bound_;
  }

  [[nodiscard]] std::optional<Index> worst_parameter() const {
    if (hold_.parameters() == 0) return std::nullopt;
    Index worst = 0;
    const bool fails_in_a_hold = influence_.isZero(0) || powers_[1].rest.sum() > 0.5 * powers_[1].spread().sum();
    (fails_in_a_hold ? hold_.influence() : steps_ > 0 ? influence_ : powers_.feedback()).maxCoeff(&worst);
    return worst;
  }

 private:
  [[nodiscard]] double box_norm(const Matrix& magnitude) const {
    return (magnitude * sizes_).cwiseQuotient(sizes_).maxCoeff();
  }

  /// Rows that bound all motion after so many steps.
  [[nodiscard]] UncertainMatrix tail_after(std::size_t steps) const {
    return Matrix((box_gain_ * sizes_.cwiseInverse()).asDiagonal()) * powers_[steps];
  }

  /// Rows that bound |x| from one sample to the next, to about this share of the gain.
  [[nodiscard]] UncertainMatrix grid_within(double share, double gain) const {
    // Later steps multiply what the grid leaves out by the size of their state.
    const double tolerance = share * std::min(gain, 2 * state_peak_) / std::sqrt(state_peak_);
    return UncertainMatrix::stacked(
        {hold_.while_waiting(sizes_, tolerance), hold_.while_acting(switched_, sizes_, tolerance)});
  }

  void collect_rows() {
    constexpr double most_entries = 4e6;
    // The tail is a rough bound, so the rows go on until it is small.
    std::size_t steps = steps_;
    for (double least = least_return_; least * box_gain_ > 1 && powers_.size() < 2 * steps_ + 3;) {
      const double norm = box_norm(powers_.advance().magnitude());
      if (norm < least) std::tie(least, steps) = std::pair(norm, powers_.size() - 1);
    }
    const UncertainMatrix grid = grid_within(2e-2, bound_.gain);
    if (static_cast<double>(grid.centre.size()) * static_cast<double>(steps) > most_entries) return;
    const Matrix grid_size = grid.magnitude();
    std::vector<IntervalRows> rows{tail_after(steps).as_intervals()};
    for (std::size_t k = 0; k < steps; ++k) {
      const Vector sums = grid_size * Vector(powers_[k].magnitude() * sizes_);
      std::vector<Index> beyond_box;
      for (Index row = 0; row < sums.size(); ++row) {
        if (!(sums[row] <= 1)) beyond_box.push_back(row);
      }
      if (!beyond_box.empty()) rows.push_back((grid.chosen(beyond_box) * powers_[k]).as_intervals());
    }
    bound_.rows = IntervalRows::stacked(rows);
  }

  /// The exact product is dear, so it is spent only on rows that a rough one cannot rule out.
  void include(const UncertainMatrix& grid, const Matrix& grid_size, const UncertainMatrix& power) {
    const Matrix rough = grid_size * power.magnitude();
    const Vector box_sums = rough * sizes_;
    std::vector<Index> open;
    for (Index row = 0; row < rough.rows(); ++row) {
      if (!(rough.row(row).head(n_).sum() <= bound_.gain && box_sums[row] <= box_gain_)) open.push_back(row);
    }
    if (!open.empty()) note(grid.chosen(open) * power);
    bound_.held_gain = std::max(bound_.held_gain, norm_inf(rough.rightCols(m_)));
    work_ += static_cast<double>(rough.size() * (n_ + m_));
  }

  void note(const UncertainMatrix& rows) {
    work_ += 2 * rows.work_of_product();
    const Matrix magnitude = rows.magnitude();
    bound_.gain = magnitude.allFinite() ? std::max(bound_.gain, rows.row_sums(n_).maxCoeff()) : Specification::open;
    bound_.held_gain = std::max(bound_.held_gain, norm_inf(magnitude.rightCols(m_)));
    box_gain_ = std::max(box_gain_, norm_inf(magnitude * sizes_));
  }

  void bound_inputs(ProofDetail detail) {
    const UncertainMatrix input = Matrix(Matrix::Identity(n_ + m_, n_ + m_).bottomRows(m_)) * switched_;
    std::vector<IntervalRows> all;
    Vector over_box = Vector::Zero(m_);
    bound_.input_gains = bound_.input_held_gains = over_box;
    const auto add = [&](const UncertainMatrix& rows) {
      const Matrix magnitude = all.emplace_back(rows.as_intervals()).magnitude();
      bound_.input_gains = bound_.input_gains.cwiseMax(rows.row_sums(n_));
      bound_.input_held_gains = bound_.input_held_gains.cwiseMax(magnitude.rightCols(m_).rowwise().sum());
      over_box = over_box.cwiseMax(Vector(magnitude * sizes_));
    };
    for (std::size_t k = 0; k < steps_; ++k) add(input * powers_[k]);
    const Vector later = over_box;
    for (Index entry = 0; entry < n_ + m_; ++entry)
      add(Matrix(later * Vector::Unit(n_ + m_, entry).transpose() / sizes_[entry]) * powers_[steps_]);
    if (detail == ProofDetail::rows) bound_.input_rows = IntervalRows::stacked(all);
  }

  const UncertainHold& hold_;
  Index n_;
  Index m_;
  double most_work_;
  UncertainMatrix switched_;
  Vector sizes_;
  Powers powers_;
  Vector influence_;
  std::size_t steps_ = 0;  ///< after which the box has returned into itself
  double least_return_ = 1;
  double state_peak_ = 1;
  double box_gain_ = 1;  ///< the largest V(z) in the box
  double work_ = 0;
  LoopBound bound_;
};

}  // namespace

LoopBound prove_periodic(const Specification& specification, Nanoseconds period, const Matrix& W, ProofDetail detail,
                         Effort& effort) {
  const auto prove = [&](const PlantSet& plants, double enough) {
    const UncertainHold hold(specification, period, plants, effort);
    PeriodicProof proof(hold, W, 0.3 * effort_unit(specification.model));
    LoopBound bound = proof.find_return(enough) ? proof.finish(enough, detail) : LoopBound{};
    effort.spend(proof.work());
    return PartProof{std::move(bound), proof.worst_parameter()};
  };
  return prove_in_parts(specification, prove, effort);
}

}  // namespace attensim
