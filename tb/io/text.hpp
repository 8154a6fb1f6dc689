#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace attensim {

std::string lowercase(std::string_view text);
std::string_view trimmed(std::string_view text);
std::string replaced(std::string_view text, std::string_view from, std::string_view to);
/// Keeps empty pieces.
std::vector<std::string_view> split(std::string_view text, char separator);

/// In quotes, cut short and without control characters: fit for a message.
std::string in_quotes(std::string_view text);

/// With `_` for what files and traces cannot have in a name: "der_x" for "der(x)".
std::string plain_name(std::string_view name);

/// "1 job", "2 jobs"
std::string counted(std::int64_t count, std::string_view noun);

/// "a", "a and b", "a, b and c"
std::string listed_with_and(std::span<const std::string> items);

/// "did you mean 'x'?" if one of the words is near, and otherwise the list of them.
std::string suggestion(std::string_view typed, std::span<const std::string_view> words);

}  // namespace attensim
