#pragma once

#include <nlohmann/json.hpp>

#include <optional>
#include <string>

namespace attensim {

using Json = nlohmann::ordered_json;

/// Indented, with each list of plain values on one line, so that a matrix reads as one.
std::string format_json(const Json& value);

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

/// Adds a member that is known to be new. operator[] would search all the others first.
Json& add_member(Json& object, const std::string& key, Json value);

}  // namespace attensim
