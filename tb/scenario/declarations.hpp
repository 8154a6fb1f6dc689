#pragma once

#include <attensim/bus/protocol.hpp>
#include <attensim/scenario/dbc.hpp>
#include <attensim/scenario/matrix_field.hpp>
#include <attensim/scenario/scenario.hpp>
#include <attensim/scenario/values.hpp>

#include <set>

// The keys of each part of a scenario. keys.hpp says how to add one.
namespace attensim {

/// What reading needs beside the scenario so far. Writing and the schema leave it blank.
struct Origin {
  std::filesystem::path folder{};  ///< where other files are looked for
  MatrixReader matrices{folder};
  std::set<std::string> buses_with_loops{};  ///< known ahead, as buses are read before loops
};

/// What a message's keys need to know of its bus.
struct Carrier {
  const ProtocolKind& kind;
  std::shared_ptr<const BusProtocol> protocol;
  /// A loop sends its frames in bursts that outlast a fast message's period. So on a bus that carries one, a deadline
  /// that the user did not state is soft.
  bool carries_loop;
  const std::vector<BusNode>& nodes;
  const std::vector<DbcMessage>& database;
};

/// A bus's CAN database, and what the scenario says of it.
struct BusDatabase {
  std::string file;
  Nanoseconds default_period = 0;
  bool sends_at_gaps = false;
  Dbc content;
};

inline constexpr Index most_states = 200;
inline constexpr Index most_inputs = 64;

/// How a linear plant was given, which is how its `model` is given too.
struct ModelForm {
  Vector numerator;
  Vector denominator;
  Matrix E;
  Nanoseconds dt = 0;
  LinearSystem as_given;  ///< before E and dt
};

void declare_scenario(Keys& keys, Scenario& scenario, const Origin& origin);

/// Also sets what the law knows of the plant.
void declare_plant(Keys& keys, LoopSpec& loop, const MatrixReader& reader);
void declare_linear_model(Keys& keys, LoopSpec& loop, const std::shared_ptr<ModelForm>& form,
                          const MatrixReader& reader);
void declare_believed_model(Keys& keys, LoopSpec& loop, const std::shared_ptr<ModelForm>& form,
                            const MatrixReader& reader);
void declare_physics(Keys& keys, LoopSpec& loop, const MatrixReader& reader);
void declare_physics_model(Keys& keys, LoopSpec& loop, const MatrixReader& reader);
void declare_names(Keys& keys, LoopSpec& loop);
Value as_reference(LoopConfig& loop, const MatrixReader& reader);
void declare_controller(Keys& keys, LoopSpec& loop, const MatrixReader& reader);
void declare_settings(Keys& keys, LoopConfig& loop, const MatrixReader& reader);
void declare_observer(Keys& keys, LawConfig& law, const MatrixReader& reader);
void declare_platform(Keys& keys, LoopSpec& loop, const Scenario& scenario);
void declare_cpu(Keys& keys, CpuSpec& cpu);
void declare_bus(Keys& keys, BusSpec& bus, const Origin& origin, Scenario& scenario);
void declare_can_parts(Keys& keys, BusSpec& bus, const Origin& origin, Scenario& scenario);
Value as_database(BusDatabase& database, BusSpec& bus, const Origin& origin);
/// Adds its bit rate, and the messages that the bus's map does not have itself.
void import_database(const Field& map, const BusDatabase& database, BusSpec& bus, bool carries_loop,
                     Scenario& scenario);
void declare_network(Keys& keys, BusConfig& bus);
void declare_gateway(Keys& keys, Gateway& gateway, const Scenario& scenario);
void declare_message(Keys& keys, Message& message, const Carrier& bus);

// What several parts share.
/// `may_have_period` is for a message that a database may have given one.
void declare_timing(Keys& keys, Timing& timing, bool may_have_period = false);
Key& declare_priority(Keys& keys, int& priority);
Key& declare_affinity(Keys& keys, std::vector<int>& affinity, std::function<int()> cores);
Nanoseconds read_interval(const Field& field);
Value as_interval(Nanoseconds& interval);
/// The same, or 0.
Value as_delay(Nanoseconds& delay);
/// A list or a map, with up to so many entries.
Value limited(Value value, Index most);
/// Each is fit for traces, and there once.
std::vector<std::string> read_names(const Field& field);
Index find_output(const Field& field, const std::string& name, const PlantConfig& plant);
/// The law that a controller's keys name or imply.
std::string law_named_by(const Field& controller);
/// `words` are the key of the path, the key of its hash, and the help.
void declare_code_file(Keys& keys, const std::array<std::string_view, 3>& words, CodeFile& file, LoopSpec& loop,
                       const MatrixReader& reader);
void refuse_beside(const Field& map, std::initializer_list<const char*> keys, std::string_view other);
void check_count(const Field& field, Index count, std::string_view things, Index most);
void check_event_count(const Field& list);
void check_version(const Field& field);

[[noreturn]] void refuse_unknown(const Field& field, std::span<const std::string_view> names, std::string_view section);

/// The place of the one that the field names.
template <class Spec>
std::size_t find_named(const Field& field, const std::vector<Spec>& specs, std::string_view section) {
  const auto found = std::ranges::find(specs, field.text(), &Spec::name);
  if (found != specs.end()) return found - specs.begin();
  std::vector<std::string_view> names(specs.size());
  std::ranges::transform(specs, names.begin(), &Spec::name);
  refuse_unknown(field, names, section);
}

}  // namespace attensim
