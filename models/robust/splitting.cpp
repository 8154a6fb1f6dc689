#include <attensim/robust/splitting.hpp>

namespace attensim {
namespace {

class Splitting {
 public:
  Splitting(double gain, const PartProver& prove, const Effort& effort) : gain_(gain), prove_(prove), effort_(effort) {}

  bool split(const PlantSet& plants, std::optional<Index> parameter, int depth) {
    constexpr int most_depth = 14;
    if (!parameter || depth > most_depth || !is_on_course()) return false;
    for (const double side : {1.0, -1.0}) {
      const PlantSet half = plants.half(*parameter, side);
      PartProof proof = prove_(half, gain_);
      if (proof.bound.gain <= gain_) {
        parts_.push_back(std::move(proof.bound));
        proven_share_ += std::ldexp(1.0, -depth);
      } else if (!split(half, proof.worst_parameter, depth + 1)) {
        return false;
      }
    }
    return true;
  }

  [[nodiscard]] LoopBound joined() const {
    LoopBound all = parts_.front();
    std::vector<IntervalRows> rows;
    std::vector<IntervalRows> input_rows;
    for (const LoopBound& part : parts_) {
      all.gain = std::max(all.gain, part.gain);
      all.held_gain = std::max(all.held_gain, part.held_gain);
      all.input_gains = all.input_gains.cwiseMax(part.input_gains);
      all.input_held_gains = all.input_held_gains.cwiseMax(part.input_held_gains);
      if (part.rows.size() == 0) continue;
      rows.push_back(part.rows);
      input_rows.push_back(part.input_rows);
    }
    const bool all_have_rows = rows.size() == parts_.size();
    all.parts = static_cast<int>(parts_.size());
    all.rows = all_have_rows ? IntervalRows::stacked(rows) : IntervalRows{};
    all.input_rows = all_have_rows ? IntervalRows::stacked(input_rows) : IntervalRows{};
    return all;
  }

 private:
  [[nodiscard]] bool is_on_course() const { return effort_.share_spent() < std::min(1.0, 0.15 + 1.5 * proven_share_); }

  double gain_;
  const PartProver& prove_;
  const Effort& effort_;
  double proven_share_ = 0;
  std::vector<LoopBound> parts_;
};

}  // namespace

LoopBound prove_in_parts(const Specification& specification, const PartProver& prove, const Effort& effort) {
  constexpr double worth_knowing = 20;
  const PartProof whole = prove(specification.plants(), worth_knowing * specification.gain);
  if (whole.bound.gain <= specification.gain) return whole.bound;
  Splitting splitting(specification.gain, prove, effort);
  return splitting.split(specification.plants(), whole.worst_parameter, 1) ? splitting.joined() : whole.bound;
}

}  // namespace attensim
