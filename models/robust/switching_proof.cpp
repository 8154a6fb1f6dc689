#include <attensim/robust/kept_set.hpp>
#include <attensim/robust/switching_proof.hpp>
#include <attensim/robust/uncertain_hold.hpp>

#include <algorithm>

namespace attensim {
namespace {

/// Between samples the state may exceed the norm by this factor, which saves many rows.
constexpr double between_samples = 1.03;

/// Adds faces to a box until it is the ball of a norm that no interval raises. It works on z over its typical sizes.
class SwitchingProof {
 public:
  SwitchingProof(const Specification& specification, const LinearLoop& loop, const PlantSet& plants, Effort& effort)
      : specification_(specification),
        n_(specification.states()),
        m_(specification.inputs()),
        sizes_(loop_sizes(n_, m_, 2 * loop.input_size() * std::exp(specification.rate * to_seconds(loop.longest())))),
        effort_(effort),
        ball_(Vector::Ones(n_ + m_), effort) {
    for (Index j = 0; j < n_ + m_; ++j) faces_.emplace_back(Vector::Unit(n_ + m_, j).transpose());
    for (std::size_t i = 0; i < loop.intervals.size() && !effort.is_spent(); ++i)
      add_interval(UncertainHold(specification, loop.intervals[i], plants, effort), loop.gains[i]);
  }

  bool close(double enough) {
    if (effort_.is_spent()) return false;
    for (const Interval& interval : intervals_) {
      if (!require(interval.states, between_samples, interval.slack, enough)) return false;
    }
    for (std::size_t face = 0; face < faces_.size(); ++face) {
      for (const Interval& interval : intervals_) {
        effort_.spend(interval.step.work_of_product() / 4);
        if (!require((faces_[face] * interval.step).as_intervals(), 1, interval.slack, enough)) return false;
      }
    }
    return true;
  }

  LoopBound bound(ProofDetail detail) {
    constexpr double room = between_samples * (1 + 1e-6);  // and the rounding of this proof
    Matrix rows(std::ssize(faces_), n_ + m_);
    for (Index face = 0; face < rows.rows(); ++face)
      rows.row(face) = room * faces_[face].cwiseQuotient(sizes_.transpose());
    LoopBound bound{.gain = norm_inf(rows.leftCols(n_)),
                    .held_gain = specification_.delay > 0 ? norm_inf(rows.rightCols(m_)) : 0,
                    .input_gains = Vector::Zero(m_),
                    .input_held_gains = Vector::Zero(m_),
                    .held_size = sizes_[n_]};
    // The norm stays within the envelope, whatever the law does.
    for (const Interval& interval : intervals_) {
      for (Index j = 0; j < m_; ++j) {
        bound.input_gains[j] = std::max(
            bound.input_gains[j], ball_.reach(interval.inputs, j).bound * std::max(bound.gain, specification_.gain));
      }
    }
    if (detail == ProofDetail::rows) bound.rows = {rows, Matrix::Zero(rows.rows(), rows.cols())};
    return bound;
  }

  [[nodiscard]] std::optional<Index> worst_parameter() const {
    if (intervals_.empty() || intervals_.back().step.parameters() == 0) return std::nullopt;
    const UncertainMatrix last = faces_.back() * intervals_.back().step;
    Index worst = 0;
    (last.slopes.cwiseAbs() * ball_.extent()).maxCoeff(&worst);
    return worst;
  }

 private:
  struct Interval {
    UncertainMatrix step;
    IntervalRows states;
    IntervalRows inputs;
    double slack;  ///< by which a new face is larger than needed, so that it serves for its near twins
  };

  void add_interval(const UncertainHold& hold, const Matrix& W) {
    const Vector ones = Vector::Ones(n_ + m_);
    const UncertainMatrix scaling(sizes_.asDiagonal(), hold.parameters());
    const UncertainMatrix switched = hold.switch_to_gain(W) * scaling;
    const UncertainMatrix states =
        UncertainMatrix::stacked({hold.while_waiting(sizes_, 0.01) * scaling, hold.while_acting(switched, ones, 0.01)});
    const Matrix lower = Matrix::Identity(n_ + m_, n_ + m_).bottomRows(m_);
    intervals_.push_back({Matrix(sizes_.cwiseInverse().asDiagonal()) * hold.step(switched), states.as_intervals(),
                          (lower * switched).as_intervals(),
                          std::min(0.2 * specification_.rate * hold.seconds(), 0.02)});
  }

  /// Makes each row at most `limit` times the norm. Returns false if that takes too much.
  bool require(const IntervalRows& rows, double limit, double slack, double enough, int splits = 4) {
    constexpr std::size_t most_faces = 600;
    const Vector rough = rows.magnitude() * ball_.extent();
    for (Index row = rows.size(); row-- > 0;) {
      if (!std::isfinite(rough[row]) || effort_.is_spent()) return false;
      if (rough[row] <= limit || ball_.reach(rows, row).bound <= limit) continue;
      // A wide radius is cheaper as two corners than as a larger face.
      Index widest = 0;
      if (rows.radius.row(row).cwiseProduct(ball_.extent().transpose()).maxCoeff(&widest) > 3 * slack && splits > 0) {
        if (!require(rows.chosen({row}).split_on(widest), limit, slack, enough, splits - 1)) return false;
        continue;
      }
      const double left_for_centre = limit - rows.radius.row(row).dot(ball_.extent());
      const Matrix face = rows.centre.row(row) * (1 + slack) / left_for_centre;
      if (!(left_for_centre > 0 && norm_inf(face.leftCols(n_)) <= enough) || faces_.size() == most_faces) return false;
      faces_.push_back(face);
      ball_.keep({face, Matrix::Zero(1, face.cols())}, 0);
    }
    return true;
  }

  const Specification& specification_;
  Index n_;
  Index m_;
  Vector sizes_;
  Effort& effort_;
  KeptSet ball_;
  std::vector<Matrix> faces_;
  std::vector<Interval> intervals_;
};

}  // namespace

LoopBound prove_switching(const Specification& specification, const LinearLoop& loop, ProofDetail detail,
                          Effort& effort) {
  const auto prove = [&](const PlantSet& plants, double enough) {
    SwitchingProof proof(specification, loop, plants, effort);
    // A norm that does not close grows for ever, so there is little to learn beyond the gain.
    const bool closes = proof.close(std::min(enough, 2 * specification.gain));
    return PartProof{closes ? proof.bound(detail) : LoopBound{}, proof.worst_parameter()};
  };
  return prove_in_parts(specification, prove, effort);
}

}  // namespace attensim
