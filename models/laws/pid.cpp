#include <attensim/laws/given_kind.hpp>

#include <attn_pid.h>

namespace attensim {
namespace {

class PidLaw final : public Law {
 public:
  PidLaw(const LawConfig& config, Precision arithmetic)
      : core_{.structs = {{"pid", "attn_pid_law", "law"}}, .intervals = config.intervals, .rates = {0}},
        work_(work(config)),
        decision_{.input = Vector(1)} {
    const auto setting = [&](const char* name) { return config.settings.at(name)(0); };
    const double h = to_seconds(config.intervals.front());
    CoreStruct& add = core_.structs.front();
    law_ = {add.count("output", static_cast<Index>(setting("output"))),
            add.number("kp", setting("kp")),
            add.number("b", setting("b")),
            add.number("ki_h", setting("ki") * h),
            add.number("memory", setting("tf") / (setting("tf") + h)),
            add.number("slope", setting("kd") / (setting("tf") + h)),
            add.number("saturation", input_limits(config.saturation, 1, arithmetic)[0])};
  }

  const Decision& decide(const Request& request) override {
    translate(attn_pid_decide(&law_, &memory_, request.sample.data(), request.reference.data(), decision_.input.data()),
              core_.intervals, core_.rates, decision_);
    decision_.work = work_;
    return decision_;
  }

  /// Its states are the integral, and what is known of the next derivative. Each is left out if its gain is 0.
  [[nodiscard]] LinearController linearised(Index outputs) const {
    const Matrix y = Vector::Unit(outputs, law_.output).transpose();
    std::vector<Index> states;
    if (law_.ki_h != 0) states.push_back(0);
    if (law_.slope != 0) states.push_back(1);
    const Matrix A{{1, 0}, {0, law_.memory}};
    const Vector B{{-law_.ki_h, (1 - law_.memory) * law_.slope}};
    return {A(states, states), Vector(B(states)) * y, Matrix::Ones(1, std::ssize(states)), -(law_.kp + law_.slope) * y};
  }

  [[nodiscard]] const CoreLaw& core() const { return core_; }

  static Work work(const LawConfig& config) { return GivenKind::work_of(config, 6); }

 private:
  CoreLaw core_;
  attn_pid_law law_{};
  attn_pid memory_{};
  Work work_;
  Decision decision_;
};

class PidKind final : public GivenKind {
 public:
  [[nodiscard]] std::span<const Setting> settings() const override {
    const auto number = [](double value) { return Matrix::Constant(1, 1, value); };
    static const std::vector<Setting> all{
        {.name = "kp", .help = "The proportional gain", .fallback = number(1)},
        {.name = "ki", .help = "The integral gain, in 1/s", .fallback = number(0)},
        {.name = "kd", .help = "The derivative gain, in s", .fallback = number(0)},
        {.name = "tf",
         .help = "The time constant of the derivative's filter",
         .fallback = number(0),
         .form = Setting::Form::time},
        {.name = "b", .help = "The weight of the reference in the proportional part", .fallback = number(1)},
        {.name = "output",
         .help = "The output that it controls, if the reference does not say",
         .form = Setting::Form::output,
         .is_optional = true}};
    return all;
  }

  [[nodiscard]] std::optional<Assessment> assess(const LawConfig& law, const DesignGoals& /*goals*/,
                                                 const LoopTiming& timing) const override {
    return assess_linear(law, PidLaw(law, Precision::float64).linearised(law.tracking->C.rows()), timing);
  }

  [[nodiscard]] std::unique_ptr<Law> make(const LawConfig& law, const LawContext& /*context*/) const override {
    return std::make_unique<PidLaw>(law, Precision::float64);
  }
  [[nodiscard]] Work worst_work(const LawConfig& law) const override { return PidLaw::work(law); }
  [[nodiscard]] CoreLaw core(const LawConfig& law, const LawContext& /*context*/, Precision precision) const override {
    return PidLaw(law, precision).core();
  }

 private:
  void check(LawConfig& law) const override {
    const Tracking& tracking = *law.tracking;
    if (law.model.inputs() != 1)
      throw std::invalid_argument("a pid drives one input; for more, use 'law: state_space'");
    Matrix& output = law.settings["output"];
    if (output.size() == 0) {
      if (tracking.referenced.size() != 1 && tracking.C.rows() != 1)
        throw std::invalid_argument("a pid controls one output; name it, as in 'pid: {output: NAME}'");
      output.setConstant(1, 1, tracking.referenced.empty() ? 0 : static_cast<double>(tracking.referenced.front()));
    }
    if (!(output(0) >= 0 && output(0) < static_cast<double>(tracking.C.rows()) && law.settings.at("tf")(0) >= 0))
      throw std::invalid_argument("a pid's output must be one of the plant's, and its tf must not be negative");
  }
};

}  // namespace

std::unique_ptr<LawKind> pid_kind() { return std::make_unique<PidKind>(); }

}  // namespace attensim
