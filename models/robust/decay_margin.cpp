#include <attensim/control/linear_algebra.hpp>
#include <attensim/robust/decay_margin.hpp>
#include <attensim/robust/digits.hpp>
#include <attensim/robust/effort.hpp>
#include <attensim/robust/flow.hpp>
#include <attensim/robust/specification.hpp>

namespace attensim {
namespace {

/// Let v be V of the predicted state, and e the error of that prediction. The law's promise bounds the next v on the
/// model; this adds what the model's error can do, with e no more than a multiple of v.
class DecayMargin {
 public:
  DecayMargin(const DecayLaw& law, Nanoseconds delay, const Matrix& inverse)
      : law_(law), n_(law.model.states()), m_(law.model.inputs()), delay_(delay), sizes_(n_ + m_) {
    const Vector extent = inverse.cwiseAbs().rowwise().sum();
    sizes_ << extent, law.traits.solves_programs ? Vector(Vector::Constant(m_, law.beta * extent.maxCoeff()))
                                                 : Vector(Matrix(law.K * inverse).cwiseAbs().rowwise().sum());
  }

  /// The largest part of an interval's decay that an error of this share can undo.
  [[nodiscard]] double decay_undone(double share) const {
    Matrix generator = Matrix::Zero(n_ + m_, n_ + m_);
    generator.topRows(n_) = joined(law_.model);
    const UncertainMatrix plants = UncertainMatrix::within(generator, share * generator.cwiseAbs(), 0);
    const UncertainMatrix lead = Flow::over(plants, to_seconds(delay_));
    const Matrix lead_error = lead.rest.topRows(n_);
    const Matrix seen = law_.P * Matrix(lead.centre.topRows(n_));
    std::vector<UncertainMatrix> holds;
    Vector error = Vector::Zero(n_ + m_);
    for (const Nanoseconds interval : law_.intervals) {
      const Matrix reach = holds.emplace_back(Flow::over(plants, to_seconds(interval - delay_))).magnitude();
      error.head(n_) = error.head(n_).cwiseMax(Vector(lead_error * Vector(reach * sizes_)));
    }
    error *= 4;  // room for what the error of one prediction adds to the next

    double undone = 0;
    for (std::size_t i = 0; i < holds.size(); ++i) {
      const UncertainMatrix& hold = holds[i];
      const double added = norm_inf(Matrix(seen * hold.centre).cwiseAbs() * error +
                                    seen.cwiseAbs() * Vector(hold.rest * (sizes_ + error)));
      const double decay = -std::expm1(-law_.rate() * to_seconds(law_.intervals[i]));
      const Vector next_error = lead_error * Vector(hold.magnitude() * (sizes_ + error));
      if (!(next_error.array() <= 0.9 * error.head(n_).array()).all() || !std::isfinite(added)) return 4;
      undone = std::max(undone, added / decay);
    }
    return undone;
  }

 private:
  const DecayLaw& law_;
  Index n_;
  Index m_;
  Nanoseconds delay_;
  Vector sizes_;  ///< bounds (|x|, |u|) where V is 1
};

}  // namespace

double decay_margin(const DecayLaw& law, Nanoseconds delay) {
  constexpr double most_work = 2e8;
  constexpr double products_a_hold = 100;
  constexpr double most_undone = 0.95;
  const double work = products_a_hold * product_work(law.model.states() + law.model.inputs());
  const std::optional<Matrix> inverse = left_inverse(law.P);
  if (!inverse || work * static_cast<double>(law.intervals.size()) > most_work) return 0;
  const DecayMargin margin(law, delay, *inverse);
  // What is undone grows at least in proportion to the share, so scaling by it lands on the other side of the limit.
  double proven = 0;
  double failed = 0.05;
  double share = 1e-3;
  for (int round = 0; round < 6 && share > 1.2 * proven; ++round) {
    const double undone = margin.decay_undone(share);
    (undone <= most_undone ? proven : failed) = share;
    const double scaled = share * std::clamp(0.9 / undone, 0.01, 100.0);
    share = round_down(scaled > proven && scaled < failed ? scaled : std::sqrt(proven * failed), 2);
  }
  return proven;
}

}  // namespace attensim
