#include <attensim/io/text.hpp>
#include <attensim/scenario/requirements.hpp>
#include <attensim/scenario/scenario.hpp>
#include <attensim/scenario/values.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace attensim {
namespace {

struct LimitType {
  Json (*read)(const Field&);
  Json (*schema)();
};

constexpr std::int64_t largest_exact_count = std::int64_t{1} << 53U;
constexpr LimitType amount{[](const Field& field) { return Json(field.positive_real()); },
                           json_schema::positive_number};
constexpr LimitType fraction{[](const Field& field) { return Json(field.share()); }, json_schema::share};
constexpr LimitType tally{[](const Field& field) { return Json(field.integer(0, largest_exact_count)); },
                          [] { return json_schema::integer(0, largest_exact_count); }};

constexpr LimitType span{[](const Field& field) { return Json(format_time(field.positive_time())); },
                         json_schema::time};
constexpr LimitType amounts{[](const Field& field) {
                              Json all = Json::object();
                              for (const Field& entry : field.entries())
                                all[plain_name(entry.key())] = entry.positive_real();
                              return all;
                            },
                            [] { return json_schema::entries(json_schema::positive_number()); }};

struct Limit {
  const char* name;
  LimitType type;
  std::vector<std::string_view> sections;  ///< to whose entries it applies
  std::string_view help;
};

const std::vector<Limit>& all_limits() {
  static const std::vector<Limit> limits{
      {"decay_rate", amount, {"loops"}, "The least realised rate of a loop, in 1/s"},
      {"peak_state", amount, {"loops"}, "The largest peak of a loop's state"},
      {"rms_state", amount, {"loops"}, "The largest root mean square of a loop's state"},
      {"cost", amount, {"loops"}, "The largest quadratic cost of a loop"},
      {"overshoot", fraction, {"loops"}, "The largest overshoot of a step of the reference, as a share of it"},
      {"rise_time", span, {"loops"}, "The longest that such a step may take from 10% to 90%"},
      {"settling_time", span, {"loops"}, "The longest that it may take to stay within 2%"},
      {"steady_error",
       fraction,
       {"loops"},
       "The largest error before each later event and at the end, as a share of the step"},
      {"bounds", amounts, {"loops"}, "The largest magnitude of states, inputs and outputs, by name"},
      {"bus_load", fraction, {"buses"}, "The largest load of a bus, as 0.4 or 40%"},
      {"cpu_utilization", fraction, {"cpus"}, "The largest utilization of a CPU, as 0.4 or 40%"},
      {"deadline_misses", tally, {"cpus", "buses"}, "How many deadlines a CPU or bus may miss, soft ones included"},
      {"decay_violations", tally, {"loops"}, "How often a loop may break its promise of decay"},
      {"late_actuations", tally, {"loops"}, "How many of a loop's inputs may come late"},
      {"infeasible", tally, {"loops"}, "How many of a loop's decisions may be infeasible"},
  };
  return limits;
}

Key& declare_limit(Keys& keys, const Limit& limit, Json& values) {
  const auto read = [&](const Field& field) { values[limit.name] = limit.type.read(field); };
  return keys.add(limit.name, {read, {}, limit.type.schema}, limit.help);
}

Keys keys_of_entry(std::string_view section, Json& values) {
  return Keys([&](Keys& keys) {
    for (const Limit& limit : all_limits()) {
      if (std::ranges::count(limit.sections, section) > 0) declare_limit(keys, limit, values);
    }
  });
}

/// Limits for single entries of a section, which must exist under `root`.
Value as_overrides(const char* section, Json& values, const Field& root) {
  const auto read = [section, &values, &root](const Field& field) {
    std::vector<std::string_view> names;
    for (const Field& entry : root[section].named_entries()) names.push_back(entry.key());
    for (const Field& entry : field.named_entries()) {
      if (std::ranges::count(names, entry.key()) == 0)
        entry.fail(fmt::format("it is not among the {}; {}", section, suggestion(entry.key(), names)));
      keys_of_entry(section, values[section][entry.key()]).read(entry);
    }
  };
  return {read, {}, [section, &values] { return json_schema::named(keys_of_entry(section, values).schema()); }};
}

void declare_requirements(Keys& keys, Json& values, const Field& root) {
  for (const Limit& limit : all_limits()) {
    declare_limit(keys, limit, values).then([&](const Field& field) {
      if (limit.sections.size() == 1 && root[limit.sections.front()].named_entries().empty())
        field.fail(fmt::format("the scenario has no {} for this to apply to", limit.sections.front()));
    });
  }
  for (const char* section : {"loops", "cpus", "buses"})
    keys.add(section, as_overrides(section, values, root), "Limits by name, which override the general ones");
}

}  // namespace

Requirements::Requirements(const Field& root) {
  Keys([&](Keys& keys) { declare_requirements(keys, json_, root); }).read(root["requirements"]);
}

Json Requirements::schema() {
  const Node blank;
  const Field root(blank);
  Json values;
  return Keys([&](Keys& keys) { declare_requirements(keys, values, root); }).schema();
}

const Json* Requirements::find(const std::string& section, const std::string& name, const std::string& key) const {
  if (json_.contains(section) && json_[section].contains(name) && json_[section][name].contains(key))
    return &json_[section][name][key];
  return json_.contains(key) ? &json_[key] : nullptr;
}

std::optional<double> Requirements::limit(const std::string& section, const std::string& name,
                                          const std::string& key) const {
  const Json* found = find(section, name, key);
  return found != nullptr ? std::optional(found->get<double>()) : std::nullopt;
}

void Requirements::set_goals(const LoopConfig& loop, Manoeuvre& manoeuvre) const {
  const auto time = [&](const char* key) {
    const Json* found = find("loops", loop.name, key);
    return found != nullptr ? std::optional(parse_time(found->get<std::string>())) : std::nullopt;
  };
  if (!loop.reference.outputs.empty()) {
    manoeuvre.limits = {limit("loops", loop.name, "overshoot"), time("rise_time"), time("settling_time"),
                        limit("loops", loop.name, "steady_error")};
  }
  // A loop's own bounds override the general ones, name by name.
  Json bounds = json_.value("bounds", Json::object());
  if (const Json* own = find("loops", loop.name, "bounds")) bounds.update(*own);
  if (bounds.empty()) return;
  const std::vector<std::string> names = signal_names(loop.plant);
  manoeuvre.bounds.resize(std::ssize(names));
  std::ranges::transform(names, manoeuvre.bounds.begin(),
                         [&](const std::string& name) { return bounds.value(name, HUGE_VAL); });
  if (manoeuvre.bounds.array().isInf().all()) manoeuvre.bounds = Vector();
}

}  // namespace attensim
