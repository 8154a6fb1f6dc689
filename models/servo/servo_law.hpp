#pragma once

#include <attensim/servo/observed_law.hpp>

#include <attn_servo.h>

namespace attensim {

/// An observer and an attn_servo.
class ServoLaw final : public ObservingLaw {
 public:
  ServoLaw(const LawConfig& law, bool anytime, const std::shared_ptr<const ObserverModel>& model,
           Precision arithmetic = Precision::float64);

  void restart() override;

  [[nodiscard]] CoreLaw core() const;

 private:
  void steer(const Request& request, const attn_request& deviation, Decision& decision) override;

  std::vector<Nanoseconds> intervals_;
  std::vector<double> rates_;
  Vector reference_;
  CoreStruct add_;
  attn_servo_law law_{};
  attn_servo servo_;
};

}  // namespace attensim
