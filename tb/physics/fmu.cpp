#include <attensim/io/errors.hpp>
#include <attensim/io/json.hpp>
#include <attensim/io/worker.hpp>
#include <attensim/physics/fmu.hpp>
#include <attensim/physics/fmu_protocol.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

/// What all processes for one FMU share.
struct FmuFiles {
  FmuSettings settings;
  TemporaryFolder folder{};
};

/// One process with the FMU in it.
class FmuSession {
 public:
  /// With `probes`, it takes the kind that can be probed best.
  FmuSession(std::shared_ptr<const FmuFiles> files, bool unpacks, bool probes)
      : files_(std::move(files)),
        subject_("the FMU " + files_->settings.path.filename().string()),
        worker_({helper()}, subject_, files_->settings.patience) {
    constexpr Nanoseconds to_unpack = 60 * second;
    const FmuSettings& settings = files_->settings;
    Json asked{{"path", settings.path},     {"folder", files_->folder.path()}, {"kind", probes ? "" : settings.kind},
               {"inputs", settings.inputs}, {"outputs", settings.outputs},     {"parameters", Json::object()}};
    for (const auto& [name, values] : settings.parameters)
      asked["parameters"][name] = std::vector(values.begin(), values.end());
    if (unpacks)
      ask({fmu_note::open, Json{{"path", settings.path}, {"folder", files_->folder.path()}}.dump()}, to_unpack);
    description_ = Json::parse(ask({fmu_note::open, asked.dump(-1, ' ', false, Json::error_handler_t::replace)}).body);
    inputs_ = description_["inputs"].size();
  }

  [[nodiscard]] const Json& description() const { return description_; }

  /// The answer is cut into `first`, which keeps its size, and `rest`.
  void exchange(char kind, std::initializer_list<double> scalars, const Vector& x, const Vector& u, Vector& first,
                Vector& rest) {
    question_ = {kind, std::move(question_.body)};
    question_.body.clear();
    for (const std::span<const double> values :
         {std::span(scalars), {x.data(), x.data() + x.size()}, {u.data(), u.data() + inputs_}})
      question_.append(values);
    const std::vector<double> values = ask(question_).reals();
    const Eigen::Map<const Vector> all(values.data(), std::ssize(values));
    if (all.size() <= x.size()) throw RunError(subject_ + " gave an answer that is cut short");
    rest = all.tail(all.size() - x.size());
    first = all.head(x.size());
  }

  const Note& ask(const Note& question, Nanoseconds more_patience = 0) {
    const Note& answer = worker_.ask(question, more_patience);
    if (answer.kind == fmu_note::done) return answer;
    if (answer.kind == fmu_note::ended) throw PlantFault(subject_ + " asked to end the simulation");
    if (answer.kind != fmu_note::bad_input) throw RunError(fmt::format("{} failed: {}", subject_, answer.body));
    const Json fault = Json::parse(answer.body);
    throw EquationError(fault["key"], "", fault["cause"]);
  }

 private:
  /// A user's own program finds an installed one.
  static std::string helper() {
    const std::filesystem::path beside = own_program().replace_filename("attensim-fmu");
    return std::filesystem::exists(beside) ? beside : beside.filename();
  }

  std::shared_ptr<const FmuFiles> files_;
  std::string subject_;
  Worker worker_;
  Json description_;
  std::size_t inputs_ = 0;  ///< may be none, though a loop always has one
  Note question_;
};

class FmuDynamics final : public Dynamics {
 public:
  FmuDynamics(std::shared_ptr<const FmuFiles> files, const PlantConfig& config)
      : session_(std::move(files), false, false),
        states_(config.x0.size()),
        inputs_(config.system.inputs()),
        u_(config.first_input()) {
    try {
      session_.exchange(fmu_note::start, {to_seconds(config.step)}, config.x0, u_, x_, y_);
    } catch (const EquationError& error) {
      throw InputError(fmt::format("{}: {}", error.key, error.what()));
    }
  }

  [[nodiscard]] Index states() const override { return states_; }
  [[nodiscard]] Index inputs() const override { return inputs_; }

  void advance(Vector& x, const Vector& u, Nanoseconds span) override {
    session_.exchange(fmu_note::advance, {to_seconds(time_ += span)}, x, u_ = u, x_, y_);
    x = x_;
  }

  /// They were taken with the state, so looking at them changes nothing. Only a kick, or noise, needs them anew.
  const Vector& measure(const Vector& x) override {
    if (x != x_ && x.allFinite() && x_.allFinite())
      session_.exchange(fmu_note::advance, {to_seconds(time_)}, x, u_, x_, y_);
    return y_;
  }

  std::optional<Index> poorly_followed() override {
    const std::vector<double> found = session_.ask({fmu_note::review}).reals();
    return found.empty() ? std::nullopt : std::optional(static_cast<Index>(found.front()));
  }

  [[nodiscard]] std::unique_ptr<Dynamics> fork() const override {
    throw std::invalid_argument("an FMU cannot be read ahead of its time; wait, and read it without a delay");
  }

 private:
  FmuSession session_;
  Index states_;
  Index inputs_;
  Vector u_;
  Vector x_;
  Vector y_;
  Nanoseconds time_ = 0;
};

class FmuPhysics final : public Physics {
 public:
  explicit FmuPhysics(std::shared_ptr<const FmuFiles> files) : files_(std::move(files)) {}

  [[nodiscard]] std::unique_ptr<Dynamics> start(const PlantConfig& config) const override {
    return std::make_unique<FmuDynamics>(files_, config);
  }

  [[nodiscard]] Probe probe() const override {
    return [session = std::make_shared<FmuSession>(files_, false, true)](const Vector& x, const Vector& u) {
      Motion motion;
      session->exchange(fmu_note::probe, {}, x, u, motion.rates, motion.outputs);
      return motion;
    };
  }

 private:
  std::shared_ptr<const FmuFiles> files_;
};

}  // namespace

OpenedFmu open_fmu(FmuSettings settings) {
  const std::shared_ptr<FmuFiles> files(new FmuFiles{std::move(settings)});
  const Json found = FmuSession(files, true, false).description();
  files->settings.kind = found["kind"];
  files->settings.inputs = found["inputs"];
  files->settings.outputs = found["outputs"];
  const std::vector<double> x0 = found["x0"];
  return {std::make_shared<FmuPhysics>(files), files->settings, found["states"],
          Eigen::Map<const Vector>(x0.data(), std::ssize(x0)), found["takes_partial_steps"]};
}

}  // namespace attensim
