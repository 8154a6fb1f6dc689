#include "bench.hpp"

#include <attensim/control/discretise.hpp>

// Last, because it defines many short macros.
#include <lpsolve/lp_lib.h>

namespace attensim::bench {
namespace {

class AlgorithmAsWritten final : public Law {
 public:
  explicit AlgorithmAsWritten(LawConfig config) : config_(std::move(config)) {
    for (const Nanoseconds interval : config_.intervals) {
      const Hold hold = discretise(config_.model, to_seconds(interval));
      ahead_.push_back({config_.P * hold.F, config_.P * hold.G});
    }
  }

  const Decision& decide(const Request& request) override {
    const double value = norm_inf(config_.P * request.sample);
    const Vector x = request.sample / value;
    std::size_t levels = 0;
    while (levels < ahead_.size() && has_input(x, levels + 1, false)) ++levels;
    levels = std::max<std::size_t>(levels, 1);
    has_input(x, levels, true);
    decision_.input *= value;
    decision_.interval = config_.intervals[levels - 1];
    return decision_;
  }

 private:
  bool has_input(const Vector& x, std::size_t levels, bool centered) {
    const auto m = static_cast<int>(config_.model.inputs());
    const std::unique_ptr<lprec, void (*)(lprec*)> model(make_lp(0, m + 1), delete_lp);
    set_verbose(model.get(), NEUTRAL);
    for (int j = 1; j <= m; ++j) set_unbounded(model.get(), j);
    set_obj(model.get(), m + 1, centered ? -1 : 0);
    set_add_rowmode(model.get(), TRUE);
    Vector row(m + 2);
    const auto add_slab = [&](const Vector& normal, double offset, double limit) {
      for (const double sign : {1.0, -1.0}) {
        row << 0, sign * normal, centered ? normal.norm() : 0;
        add_constraint(model.get(), row.data(), LE, limit - sign * offset);
      }
    };
    for (int j = 0; j < m; ++j) add_slab(Vector::Unit(m, j), 0, config_.beta * norm_inf(x));
    for (std::size_t level = 0; level < levels; ++level) {
      const Vector offsets = ahead_[level].F * x;
      const double limit = std::exp(-config_.alpha * to_seconds(config_.intervals[level]));
      for (Index i = 0; i < offsets.size(); ++i) add_slab(ahead_[level].G.row(i), offsets[i], limit);
    }
    set_add_rowmode(model.get(), FALSE);
    if (::solve(model.get()) != OPTIMAL) return false;
    get_variables(model.get(), row.data());
    decision_.input = row.head(m);
    return true;
  }

  LawConfig config_;
  std::vector<Hold> ahead_;  ///< P F and P G at each interval
  Decision decision_;
};

}  // namespace

std::unique_ptr<Law> make_algorithm_as_written(const LawConfig& config) {
  return std::make_unique<AlgorithmAsWritten>(config);
}

}  // namespace attensim::bench
