#include <attensim/scenario/field.hpp>
#include <attensim/scenario/json_schema.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cctype>

namespace attensim::json_schema {
namespace {

/// JSON Schema's patterns have no flag for letter case.
std::string in_any_case(std::string_view word) {
  std::string pattern;
  for (const char letter : word) {
    const int code = static_cast<unsigned char>(letter);
    if (std::isalpha(code) != 0) {
      pattern += {'[', static_cast<char>(std::tolower(code)), static_cast<char>(std::toupper(code)), ']'};
    } else {
      if (std::string_view("\\^$.|?*+()[]{}").find(letter) != std::string_view::npos) pattern += '\\';
      pattern += letter;
    }
  }
  return pattern;
}

std::string one_of(std::span<const std::string_view> words) {
  std::vector<std::string> patterns;
  for (const std::string_view word : words) patterns.push_back(in_any_case(word));
  return fmt::format("({})", fmt::join(patterns, "|"));
}

/// With the dashes that word processors put for a minus.
std::string decimal() {
  constexpr std::string_view sign = "[-+\u2010-\u2013\u2212]?";
  return fmt::format(R"({0}(\d+\.?\d*|\.\d+)([eE]{0}\d+)?)", sign);
}

Json of_types(std::initializer_list<std::string_view> types) {
  Json schema;
  for (const std::string_view type : types) schema["type"].push_back(type);
  return schema;
}

/// `advice` is what an editor shows in place of the pattern.
Json matching(Json schema, std::string_view pattern, std::string_view advice) {
  schema["pattern"] = fmt::format(R"(^\s*({})\s*$)", pattern);
  schema["patternErrorMessage"] = fmt::format("Expected {}.", advice);
  return schema;
}

Json quantity(std::string_view unit, int least, std::string_view advice) {
  Json schema = matching(number_or_text(), fmt::format(R"({}\s*({})?)", decimal(), unit), advice);
  schema["minimum"] = least;
  return schema;
}

std::string key_pattern(std::string_view key) { return fmt::format("^{}$", in_any_case(key)); }

/// `required` alone would refuse the key in another letter case.
Json has_key(std::string_view key) {
  Json as_declared;
  as_declared["required"].push_back(key);
  Json in_other_case;
  in_other_case["not"]["propertyNames"]["not"]["pattern"] = key_pattern(key);
  return either(std::move(as_declared), std::move(in_other_case));
}

/// Each other spelling refers to the key's own schema, which is why this waits until its place is known.
void accept_keys_in_any_case(Json& schema, const std::string& pointer) {
  for (const char* part : {"items", "additionalProperties"}) {
    if (schema.contains(part)) accept_keys_in_any_case(schema[part], fmt::format("{}/{}", pointer, part));
  }
  for (const char* group : {"anyOf", "properties"}) {
    if (!schema.contains(group)) continue;
    for (const auto& member : schema[group].items())
      accept_keys_in_any_case(member.value(), fmt::format("{}/{}/{}", pointer, group, member.key()));
  }
  if (!schema.contains("properties")) return;
  Json spellings = Json::object();
  for (const auto& member : schema["properties"].items()) {
    const std::string& key = member.key();
    spellings[fmt::format("^(?!{}$){}$", key, in_any_case(key))]["$ref"] =
        fmt::format("{}/properties/{}", pointer, key);
  }
  schema["patternProperties"] = std::move(spellings);
}

}  // namespace

Json number() { return matching(number_or_text(), decimal(), "a number"); }

Json positive_number() {
  Json schema = number();
  schema["exclusiveMinimum"] = 0;
  return schema;
}

Json share() {
  Json schema = quantity("%", 0, "a share, such as 0.05 or 5%");
  schema["maximum"] = 1;
  return schema;
}

Json integer(std::int64_t least, std::int64_t most) {
  Json schema = matching(of_types({"integer", "string"}), decimal() + "|0[xX][0-9a-fA-F]+", "a whole number");
  schema["minimum"] = least;
  schema["maximum"] = most;
  return schema;
}

Json time() {
  constexpr std::array<std::string_view, 9> units{"ns", "us", "usec", "ms", "msec", "s", "sec", "min", "h"};
  return quantity(one_of(units) + "|[\u00b5\u03bc][sS]([eE][cC])?", 0, "a time, such as 10 ms");
}

Json bitrate() {
  constexpr std::array<std::string_view, 7> units{"bit/s", "bits/s", "bit", "bps", "b/s", "baud", "bd"};
  return quantity("[kKmMgG]?" + one_of(units), 1, "a bit rate, such as 500 kbit/s");
}

Json frequency() { return quantity("[kKmMgG]?" + in_any_case("Hz"), 1, "a frequency, such as 400 MHz"); }

Json boolean() {
  constexpr std::array<std::string_view, 8> words{"true", "false", "yes", "no", "on", "off", "1", "0"};
  Json schema = matching(of_types({"boolean", "integer", "string"}), one_of(words), "true or false");
  schema["minimum"] = 0;
  schema["maximum"] = 1;
  return schema;
}

Json text() { return of_types({"string", "number", "boolean"}); }

Json number_or_text() { return of_types({"number", "string"}); }

Json keyword(std::span<const std::string_view> words) {
  Json as_declared;
  for (const std::string_view word : words) as_declared["enum"].push_back(word);
  std::string pattern;
  for (const char letter : one_of(words)) pattern += letter == '_' || letter == '-' ? "[-_ ]" : std::string{letter};
  return either(std::move(as_declared),
                matching(of_types({"string"}), pattern, fmt::format("one of: {}", fmt::join(words, ", "))));
}

Json nullable(Json schema) {
  if (!schema.contains("type")) return either(std::move(schema), of_types({"null"}));
  if (Json& types = schema["type"]; types.back() != "null") types.push_back("null");
  return schema;
}

Json either(Json first, Json second) {
  Json schema;
  if (first.size() == 1 && first.contains("anyOf")) {
    schema = std::move(first);
  } else {
    schema["anyOf"].push_back(std::move(first));
  }
  schema["anyOf"].push_back(std::move(second));
  return schema;
}

Json list(const Json& item) {
  Json several = of_types({"array"});
  several["items"] = item;
  return either(item, std::move(several));
}

Json vector(const Json& item) {
  Json several = of_types({"array"});
  several["items"] = list(item);
  return either(item, std::move(several));
}

Json named(Json entry) {
  Json schema = of_types({"object"});
  schema["propertyNames"]["pattern"] = fmt::format("^[A-Za-z0-9_][A-Za-z0-9_-]{{0,{}}}$", longest_name - 1);
  const bool needs_keys = entry.contains("allOf");
  schema["additionalProperties"] = needs_keys ? std::move(entry) : nullable(std::move(entry));
  return schema;
}

Json entries(Json entry) {
  Json schema = named(std::move(entry));
  schema.erase("propertyNames");
  return schema;
}

Json map(Json properties, std::span<const std::string_view> needed) {
  Json schema = of_types({"object"});
  schema["properties"] = std::move(properties);
  schema["additionalProperties"] = false;
  for (const std::string_view key : needed) schema["allOf"].push_back(has_key(key));
  return schema;
}

Json document(std::string_view title, const Json& root) {
  Json schema;
  schema["$schema"] = "http://json-schema.org/draft-07/schema#";
  schema["title"] = title;
  schema.update(root);
  accept_keys_in_any_case(schema, "#");
  return schema;
}

}  // namespace attensim::json_schema
