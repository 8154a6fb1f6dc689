#include <attensim/servo/servo_law.hpp>
#include <attensim/servo/steady_state.hpp>

namespace attensim {

ServoLaw::ServoLaw(const LawConfig& law, bool anytime, const std::shared_ptr<const ObserverModel>& model,
                   Precision arithmetic)
    : ObservingLaw(law, model, arithmetic),
      intervals_(law.intervals),
      rates_{law.alpha},
      reference_(Vector::Zero(law.tracking->C.rows())),
      add_{"servo", "attn_servo_law", "law", static_cast<int>(reference_.size())},
      servo_{&law_, reference_.data(), 0, 0, 0} {
  // Half of the band in which a step has settled, and twice that band.
  constexpr double near = 0.01;
  constexpr double astray = 0.04;
  std::vector<Matrix> gains = law.tracking->gains;
  for (Matrix& gain : gains) gain = gain * model->prediction;
  law_ = {add_.count("states", law.model.states()),
          add_.count("inputs", law.model.inputs()),
          add_.count("outputs", reference_.size()),
          add_.count("intervals", std::ssize(gains)),
          add_.count("anytime", anytime ? 1 : 0),
          add_.number("near", near),
          add_.number("astray", astray),
          add_.number("rest_level", LawContext{.single_precision = true}.rest_level(1)),
          add_.table("watched", watched_outputs(*law.tracking)),
          add_.table("gains", side_by_side(gains))};
}

void ServoLaw::restart() {
  ObservingLaw::restart();
  servo_.patience = 0;
}

void ServoLaw::steer(const Request& request, const attn_request& deviation, Decision& decision) {
  translate(
      attn_servo_decide(&servo_, request.sample.data(), request.reference.data(), &deviation, decision.input.data()),
      intervals_, rates_, decision);
}

CoreLaw ServoLaw::core() const {
  CoreLaw core{.structs = constants(), .intervals = intervals_, .rates = rates_};
  core.structs.push_back(add_);
  return core;
}

}  // namespace attensim
