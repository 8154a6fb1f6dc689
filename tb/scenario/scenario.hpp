#pragma once

#include <attensim/bus/bus_config.hpp>
#include <attensim/bus/recording.hpp>
#include <attensim/controller/loop_config.hpp>
#include <attensim/cpu/cpu_config.hpp>
#include <attensim/nodes/wiring.hpp>
#include <attensim/physics/fmu.hpp>
#include <attensim/scenario/requirements.hpp>
#include <attensim/synthesis/design.hpp>

#include <filesystem>

namespace attensim {

inline constexpr Nanoseconds usual_timeout = 10 * second;

/// A file of the user's that is run.
struct CodeFile {
  std::filesystem::path path{};  ///< absolute
  std::string digest{};
};

/// What a scenario says of a plant that is not linear, and how that relates to the law's model.
struct PhysicsSpec {
  std::vector<Equation> equations{};
  std::vector<Parameter> parameters{};
  Matrix C{};  ///< as it was given
  CodeFile fmu{};
  std::string fmu_kind{};
  std::vector<std::string> fmu_inputs{};  ///< by the FMU's own names
  std::vector<std::string> fmu_outputs{};
  Nanoseconds timeout = usual_timeout;
  bool hides_states = false;
  bool has_model = false;             ///< given or linearised. Without one, the law's is all zeros.
  std::vector<Index> model_states{};  ///< the plant's that the model has; empty if it has states of its own
  Matrix model_C{};
};

struct LoopSpec {
  LoopConfig config;
  DesignGoals goals{};
  std::string cpu{};         ///< empty for none
  std::string bus{};         ///< the controller's
  std::string sensor_bus{};  ///< empty for the same
  std::string actuator_bus{};
  bool has_own_model = false;  ///< the controller's model differs from the plant
  bool automatic_budget = false;
  bool automatic_id = false;
  bool automatic_guard = false;
  bool automatic_lead = false;
  bool must_suit_float = false;  ///< even if its precision is double
  double gain_of_wait = 1;  ///< the factor of a required gain that the design leaves for the wait for the first input
  PhysicsSpec physics{};
  CodeFile source{};  ///< of `law: c`
  Nanoseconds source_timeout = usual_timeout;
  std::vector<std::string> warnings{};  ///< from reading it; they go on to the scenario's

  [[nodiscard]] bool is_ideal() const {
    const Placement& placement = config.placement;
    return cpu.empty() && bus.empty() && placement.sensor_time + placement.actuator_time == 0 &&
           placement.trigger == Trigger::sensor;
  }
  /// Whether the plant is the model or, once a law is designed for a set of plants, one of those.
  [[nodiscard]] bool is_in_proven_set() const;
  [[nodiscard]] bool is_disturbed_throughout() const { return has_own_model || has_noise() || config.plant.physics; }
  [[nodiscard]] bool has_noise() const {
    return config.plant.process_noise.size() > 0 || config.plant.measurement_noise.size() > 0;
  }
};

/// Without C, the outputs are the states and have their names.
std::string output_name(const PlantConfig& plant, Index output);

/// Of each state, then input, then output.
std::vector<std::string> signal_names(const PlantConfig& plant);

struct CpuSpec {
  std::string name;
  CpuConfig config{};
  std::vector<Task> tasks{};
  MissPolicy on_miss = MissPolicy::run_on;  ///< the default of its tasks
};

struct BusSpec {
  std::string name;
  BusConfig config{};
  std::vector<Message> messages{};
  std::shared_ptr<const Recording> recording{};  ///< null if it replays none
  std::vector<Message> reserved{};               ///< those of its database that are not sent

  [[nodiscard]] std::span<const Message> logged_messages() const {
    return recording ? recording->messages : std::span<const Message>();
  }
};

struct Scenario {
  static constexpr int version = 1;

  Nanoseconds duration = 0;
  std::uint64_t seed = 1;
  std::vector<LoopSpec> loops;
  std::vector<CpuSpec> cpus;
  std::vector<BusSpec> buses;
  std::vector<Gateway> gateways;
  Requirements requirements;

  /// What the user should know about how the files were read.
  std::vector<std::string> notes;
  /// The same for what may well be wrong. These stay with the results.
  std::vector<std::string> warnings;
  /// Those of the warnings that are about files. They are written with it, as the files themselves are not.
  std::vector<std::string> assumptions;
  /// What it was read from, so that later checks can name a line.
  std::shared_ptr<const Node> document;

  [[nodiscard]] Field field() const { return Field(*document); }
  /// Null where the loop has none.
  [[nodiscard]] const CpuConfig* cpu_of(const LoopSpec& loop) const;
  [[nodiscard]] const BusConfig* bus_of(const LoopSpec& loop) const;
  /// It refers to this scenario's buses, and has them in their order.
  [[nodiscard]] Wiring wiring_of(const LoopSpec& loop) const;
  /// The places of all buses that the loop's frames cross.
  [[nodiscard]] std::vector<std::size_t> buses_of(const LoopSpec& loop) const;
};

/// Reads and checks a scenario, after applying each PATH=VALUE. Throws InputError.
Scenario load_scenario(const std::filesystem::path& path, const std::vector<std::string>& overrides = {});
/// The same for text. `path` names it in messages, and its folder is where other files are looked for.
Scenario parse_scenario(const std::string& text, const std::filesystem::path& path,
                        const std::vector<std::string>& overrides = {});

}  // namespace attensim
