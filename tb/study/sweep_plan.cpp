#include <attensim/core/random.hpp>
#include <attensim/io/digest.hpp>
#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/io/text_file.hpp>
#include <attensim/study/process_pool.hpp>
#include <attensim/study/sweep_plan.hpp>

#include <fmt/format.h>

#include <charconv>
#include <fstream>

namespace attensim {
namespace {

constexpr std::size_t most_runs = 1'000'000;

void add_axis_value(Axis& axis, std::string_view value) {
  const std::string source = "--vary " + axis.path;
  if (value.empty()) throw InputError(source, 0, "a value is empty");
  std::array<std::int32_t, 2> range{};
  const std::size_t dots = value.find("..");
  const auto is_whole = [](std::string_view text, std::int32_t& number) {
    const auto parsed = std::from_chars(text.begin(), text.end(), number);
    return parsed.ec == std::errc() && parsed.ptr == text.end();
  };
  if (dots == std::string_view::npos || !is_whole(value.substr(0, dots), range[0]) ||
      !is_whole(value.substr(dots + 2), range[1])) {
    axis.values.emplace_back(value);
    return;
  }
  if (range[1] < range[0] || static_cast<std::size_t>(std::int64_t{range[1]} - range[0]) >= most_runs)
    throw InputError(source, 0, fmt::format("a range rises, and has at most {} values", most_runs));
  for (std::int64_t number = range[0]; number <= range[1]; ++number) axis.values.push_back(std::to_string(number));
}

void add_fingerprints(const Node& node, const std::filesystem::path& folder, Json& fingerprints) {
  if (node.kind == Node::Kind::scalar && (is_same_key(node.key, "fmu") || is_same_key(node.key, "source")) &&
      std::filesystem::exists(folder / node.text))
    fingerprints[node.text] = digest_of(folder / node.text);
  if (const std::string key = lowercase(node.key);
      node.kind == Node::Kind::scalar && (key == "file" || key == "dbc" || key == "replay")) {
    std::ifstream file(folder / node.text, std::ios::binary);
    fingerprints[node.text] = RandomStream(0, std::string(std::istreambuf_iterator<char>(file), {})).bits();
  }
  for (const Node& child : node.children) add_fingerprints(child, folder, fingerprints);
}

}  // namespace

Axis Axis::parse(const std::string& argument) {
  const std::size_t equals = argument.find('=');
  if (equals == std::string::npos || equals == 0)
    throw InputError("--vary " + in_quotes(argument), 0, "write PATH=V1,V2,..., as in seed=1,2,3 or seed=1..20");
  Axis axis{std::string(trimmed(argument.substr(0, equals))), {}};
  int depth = 0;
  char quote = 0;
  std::string value;
  for (const char letter : argument.substr(equals + 1)) {
    if (letter == ',' && depth == 0 && quote == 0) {
      add_axis_value(axis, trimmed(std::exchange(value, {})));
      continue;
    }
    if (quote != 0) {
      quote = letter == quote ? '\0' : quote;
    } else if (letter == '"' || letter == '\'') {
      quote = letter;
    } else {
      depth += static_cast<int>(letter == '[' || letter == '{') - static_cast<int>(letter == ']' || letter == '}');
    }
    value += letter;
  }
  add_axis_value(axis, trimmed(value));
  return axis;
}

std::size_t SweepPlan::size() const {
  std::size_t runs = 1;
  for (const Axis& axis : axes) runs = std::min(runs * axis.values.size(), most_runs + 1);
  return runs;
}

std::vector<std::string> SweepPlan::values_at(std::size_t index) const {
  std::vector<std::string> values(axes.size());
  for (std::size_t i = axes.size(); i-- > 0; index /= axes[i].values.size())
    values[i] = axes[i].values[index % axes[i].values.size()];
  return values;
}

std::vector<std::size_t> SweepPlan::unpooled_axes() const {
  std::vector<std::size_t> kept;
  for (std::size_t i = 0; i < axes.size(); ++i) {
    if (lowercase(axes[i].path) != "seed" || axes.size() == 1) kept.push_back(i);
  }
  return kept;
}

Scenario SweepPlan::scenario_at(std::size_t index) const {
  std::vector<std::string> all = overrides;
  const std::vector<std::string> values = values_at(index);
  for (std::size_t i = 0; i < axes.size(); ++i) all.push_back(axes[i].path + "=" + values[i]);
  return parse_scenario(scenario_text, scenario_path, all);
}

std::string SweepPlan::folder_at(std::size_t index) { return fmt::format("runs/{:06}", index); }

void SweepPlan::run(std::size_t index, const std::filesystem::path& sweep_folder) const {
  DesignStore store;
  store.share_through(SharedDesigns::folder_in(sweep_folder));
  RunOutcome::produce([&] { return scenario_at(index); }, sweep_folder / folder_at(index), parse_traces(traces), store);
}

Json SweepPlan::checked_json() const {
  if (size() > most_runs) throw InputError(fmt::format("--vary: the grid exceeds the limit of {} runs", most_runs));
  parse_traces(traces);
  Json json{{"version", Scenario::version},
            {"scenario_path", scenario_path},
            {"scenario_text", scenario_text},
            {"overrides", overrides},
            {"traces", traces},
            {"axes", Json::object()}};
  for (const Axis& axis : axes) {
    if (json["axes"].contains(axis.path)) throw InputError("--vary " + axis.path, 0, "the path is varied twice");
    json["axes"][axis.path] = axis.values;
  }

  // One run that loads shows the scenario and the paths to be sound. The stride is prime, so the tries range over every
  // axis.
  constexpr std::size_t most_tries = 100;
  std::string first_fault;
  for (std::size_t attempt = 0; attempt < std::min(size(), most_tries); ++attempt) {
    try {
      add_fingerprints(*scenario_at(attempt * 1'000'003 % size()).document, scenario_path.parent_path(),
                       json["files"] = Json::object());
      return json;
    } catch (const InputError& error) {
      if (attempt == 0) first_fault = error.what();
    }
  }
  throw InputError(first_fault);
}

SweepPlan SweepPlan::load(const std::filesystem::path& sweep_folder) {
  const Json json = Json::parse(read_bytes(sweep_folder / file_name));
  SweepPlan plan{json.at("scenario_path").get<std::string>(),
                 json.at("scenario_text"),
                 json.at("overrides"),
                 {},
                 json.at("traces")};
  for (const auto& [path, values] : json.at("axes").items()) plan.axes.push_back({path, values});
  return plan;
}

}  // namespace attensim
