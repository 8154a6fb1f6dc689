#pragma once

#include <attensim/io/json.hpp>

#include <span>
#include <string_view>

// Pieces of JSON Schema, draft 7. Each accepts all that the reader does, so a number may also come as text.
namespace attensim::json_schema {

Json number();
Json positive_number();
Json share();
Json integer(std::int64_t least, std::int64_t most);
Json time();
Json bitrate();
Json frequency();
Json boolean();
/// Any single value, as YAML takes some names for numbers or booleans.
Json text();
Json number_or_text();
/// An editor offers the words as they are given here, and accepts them in any letter case.
Json keyword(std::span<const std::string_view> words);

Json nullable(Json schema);
Json either(Json first, Json second);
/// A single item counts as a list of one.
Json list(const Json& item);
/// A list that may also be written as a matrix of one row or one column.
Json vector(const Json& item);
/// Maps whose names the user chooses. One that needs no key may be null.
Json named(Json entry);
/// The same with any names, such as an FMU's.
Json entries(Json entry);
/// It has no other keys than these.
Json map(Json properties, std::span<const std::string_view> needed);

/// A whole schema, in whose maps the keys may be in any letter case.
Json document(std::string_view title, const Json& root);

}  // namespace attensim::json_schema
