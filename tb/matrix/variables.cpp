#include <attensim/io/quantity.hpp>
#include <attensim/io/text.hpp>
#include <attensim/matrix/variables.hpp>

#include <fmt/format.h>

namespace attensim {

std::optional<std::string> Variables::find(std::initializer_list<std::string_view> wanted) const {
  const auto* const found = std::ranges::find_first_of(wanted, names);
  return found == wanted.end() ? std::nullopt : std::optional<std::string>(*found);
}

std::size_t NameStep::element_of(std::size_t count) const {
  if (index ? *index < count : count == 1) return index.value_or(0);
  throw ValueError(fmt::format("{0} has {1}; name one, as in {0}({2})", name,
                               counted(static_cast<std::int64_t>(count), "element"), count));
}

std::vector<NameStep> parse_steps(std::string_view name) {
  std::vector<NameStep> steps;
  for (const std::string_view part : name.empty() ? std::vector<std::string_view>{} : split(name, '.')) {
    const std::size_t open = part.find_first_of("({");
    NameStep& step = steps.emplace_back(NameStep{std::string(part.substr(0, open)), std::nullopt});
    if (open == std::string_view::npos) continue;
    const bool is_closed = part.back() == (part[open] == '(' ? ')' : '}');
    const std::int64_t number = is_closed ? parse_integer(part.substr(open + 1, part.size() - open - 2)) : 0;
    if (number < 1)
      throw ValueError(fmt::format("{} names no element; write it as in plants(2), from 1", in_quotes(part)));
    step.index = number - 1;
  }
  return steps;
}

}  // namespace attensim
