#include <attensim/control/discretise.hpp>
#include <attensim/control/linear_algebra.hpp>
#include <attensim/servo/observed_law.hpp>
#include <attensim/servo/steady_state.hpp>

#include <bit>

namespace attensim {
namespace {

constexpr Nanoseconds most_lost_intervals = 16;
constexpr Nanoseconds parts_of_an_interval = 4096;

/// dx/dt, of the offsets and the input.
LinearSystem driven_by_offsets(const LawConfig& law) {
  const Matrix& offsets = law.tracking->offsets;
  Matrix both(law.model.states(), offsets.cols() + law.model.inputs());
  if (offsets.cols() > 0) both.leftCols(offsets.cols()) = offsets;
  both.rightCols(law.model.inputs()) = law.model.B;
  return {law.model.A, both};
}

std::vector<Nanoseconds> usual_spans(const LawConfig& law, Nanoseconds delay) {
  constexpr std::size_t most = 16;
  std::vector<Nanoseconds> spans{delay};
  for (std::size_t k = 0; k < std::min(most, law.intervals.size()); ++k)
    spans.push_back(std::max<Nanoseconds>(law.intervals[k] - delay, 0));
  return spans;
}

class ObservedLaw final : public ObservingLaw {
 public:
  ObservedLaw(const LawConfig& law, const LawContext& context, std::unique_ptr<Law> inner, Precision arithmetic)
      : ObservingLaw(law, std::make_shared<ObserverModel>(law, context.delay, resting_point(law)), arithmetic),
        inner_(std::move(inner)),
        asked_{Vector(law.model.states()), Vector(law.model.inputs())} {}

 private:
  void steer(const Request& request, const attn_request& deviation, Decision& decision) override {
    std::copy_n(deviation.sample, asked_.sample.size(), asked_.sample.data());
    std::copy_n(deviation.held, asked_.held.size(), asked_.held.data());
    asked_.granted = request.granted;
    asked_.allowance = request.allowance;
    decision = inner_->decide(asked_);
  }

  std::unique_ptr<Law> inner_;
  Request asked_;
};

}  // namespace

Nanoseconds longest_gap(const LawConfig& law) {
  constexpr double most_nepers = 10;
  const Nanoseconds longest = law.intervals.back();
  const double growth = spectral_abscissa(law.model.A) * to_seconds(longest);
  const double multiple = growth * most_lost_intervals > most_nepers ? most_nepers / growth : most_lost_intervals;
  return std::llround(std::max(multiple, 2.0) * static_cast<double>(longest));
}

ObserverModel::ObserverModel(const LawConfig& law, Nanoseconds given_delay, Matrix given_rest)
    : delay(given_delay),
      longest_gap(attensim::longest_gap(law)),
      flow(driven_by_offsets(law), usual_spans(law, delay), law.intervals.front() / parts_of_an_interval, longest_gap,
           "observer_flow"),
      first_look(attensim::first_look(law.tracking->C)),
      rest(std::move(given_rest)),
      prediction(discretise(law.model, to_seconds(delay)).joined()) {}

int worst_observer_rows(const LawConfig& law) {
  constexpr Nanoseconds designed_spread = 4;
  const Index n = law.model.states();
  const Index m = law.model.inputs();
  const Index p = law.tracking->C.rows();
  const Index q = law.tracking->observer.empty() ? choose_offsets(law).cols() : law.tracking->offsets.cols();
  const Nanoseconds spread = std::max(law.intervals.back() / law.intervals.front(), designed_spread) + 1;
  // Each matrix at least halves what is left of a span. One more is for the delay, and one for the remainder.
  const auto products =
      2 + std::bit_width(static_cast<std::uint64_t>(spread) * 2 * most_lost_intervals * parts_of_an_interval);
  return static_cast<int>(static_cast<Index>(products) * (n + q + m) + p + ((n + q) * p + (n + m) * (q + p)) / n);
}

ObservingLaw::ObservingLaw(const LawConfig& law, std::shared_ptr<const ObserverModel> model, Precision arithmetic)
    : model_(std::move(model)),
      reals_(ATTN_OBSERVER_REALS(law.model.states(), law.model.inputs(), law.tracking->C.rows(),
                                 law.tracking->offsets.cols())),
      add_{"observer", "attn_observer_law", "observer_law", static_cast<int>(reals_.size())},
      law_{},
      observer_{&law_, reals_.data(), 0, 0},
      first_interval_(law.intervals.front()),
      decision_{.input = Vector::Zero(law.model.inputs())} {
  const Tracking& tracking = *law.tracking;
  std::vector<Nanoseconds> gaps;
  std::vector<Matrix> gains;
  for (const auto& [gap, L] : tracking.observer) {
    gaps.push_back(gap);
    gains.push_back(L);
  }
  const InputRange range = input_range(law, arithmetic);
  law_ = {add_.count("inputs", law.model.inputs()),
          add_.count("outputs", tracking.C.rows()),
          add_.count("offsets", tracking.offsets.cols()),
          add_.count("gaps", std::ssize(gaps)),
          add_.time("delay_ns", model_->delay),
          add_.time("longest_gap_ns", model_->longest_gap),
          add_.link("flow", "&observer_flow", model_->flow.flow()),
          add_.times("gaps_ns", gaps),
          add_.table("gains", side_by_side(gains)),
          add_.table("readout", tracking.C),
          add_.table("first_look", model_->first_look),
          add_.table("rest", model_->rest),
          add_.table("least_input", range.least),
          add_.table("most_input", range.most)};
}

const Decision& ObservingLaw::decide(const Request& request) {
  const attn_request asked = core_request(request, 0);
  attn_work work{};
  const attn_request deviation = attn_observe(&observer_, request.time, request.reference.data(), &asked, &work);
  if (deviation.sample == nullptr) {
    attn_unobserved(&observer_, decision_.input.data());
    return decision_ = {decision_.input, first_interval_, decision_.rate, DecisionStatus::not_finite};
  }
  steer(request, deviation, decision_);
  decision_.work.rows_prepared += attn_observed(&observer_, {}, &work, decision_.input.data()).work.rows_prepared;
  return decision_;
}

std::unique_ptr<ObservingLaw> make_observed(const LawConfig& law, const LawContext& context, std::unique_ptr<Law> inner,
                                            Precision arithmetic) {
  return std::make_unique<ObservedLaw>(law, context, std::move(inner), arithmetic);
}

}  // namespace attensim
