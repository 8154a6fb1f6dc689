#include <attensim/io/text.hpp>
#include <attensim/scenario/requirements.hpp>

#include <fmt/format.h>

namespace attensim {
namespace {

void read_limits(const Field& field, Json& limits) {
  for (const char* key : {"decay_rate", "peak_state", "rms_state", "cost"}) {
    if (field[key]) limits[key] = field[key].positive_real();
  }
  for (const char* key : {"bus_load", "cpu_utilization"}) {
    if (field[key]) limits[key] = field[key].share();
  }
  for (const char* key : {"deadline_misses", "decay_violations", "late_actuations", "infeasible"}) {
    if (field[key]) limits[key] = field[key].integer(0, std::int64_t{1} << 53U);
  }
}

void read_section(const Field& root, const char* section, std::initializer_list<std::string_view> keys,
                  Json& requirements) {
  const Field field = root["requirements"];
  std::vector<std::string_view> names;
  for (const Field& entry : root[section].named_entries()) names.push_back(entry.key());
  for (const std::string_view key : keys) {
    if (field[key] && names.empty() && key != "deadline_misses")
      field[key].fail(fmt::format("the scenario has no {} for this to apply to", section));
  }
  for (const Field& entry : field[section].named_entries()) {
    if (std::ranges::count(names, entry.key()) == 0)
      entry.fail(fmt::format("it is not among the {}; {}", section, suggestion(entry.key(), names)));
    entry.allow_keys(keys);
    read_limits(entry, requirements[section][entry.key()]);
  }
}

}  // namespace

Requirements::Requirements(const Field& root) {
  const Field field = root["requirements"];
  if (!field) return;
  field.allow_keys({"decay_rate", "peak_state", "rms_state", "cost", "decay_violations", "late_actuations",
                    "infeasible", "cpu_utilization", "bus_load", "deadline_misses", "loops", "cpus", "buses"});
  read_limits(field, json_);
  read_section(root, "loops",
               {"decay_rate", "peak_state", "rms_state", "cost", "decay_violations", "late_actuations", "infeasible"},
               json_);
  read_section(root, "cpus", {"cpu_utilization", "deadline_misses"}, json_);
  read_section(root, "buses", {"bus_load", "deadline_misses"}, json_);
}

std::optional<double> Requirements::limit(const std::string& section, const std::string& name,
                                          const std::string& key) const {
  if (json_.contains(section) && json_[section].contains(name) && json_[section][name].contains(key))
    return json_[section][name][key].get<double>();
  if (json_.contains(key)) return json_[key].get<double>();
  return std::nullopt;
}

}  // namespace attensim
