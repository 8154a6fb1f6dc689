#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/scenario/field.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>

namespace attensim {

std::string name_fault(std::string_view name) {
  const auto is_fit = [](unsigned char letter) {
    return letter < 0x80 && (std::isalnum(letter) != 0 || letter == '_' || letter == '-');
  };
  if (!name.empty() && name.size() <= longest_name && name.front() != '-' && std::ranges::all_of(name, is_fit))
    return {};
  return fmt::format(
      "the name {} is unfit for files and traces; use up to {} of A-Z, a-z, 0-9, _ and -, and do not start with -",
      in_quotes(name), longest_name);
}

bool Field::says(std::string_view word) const {
  return is(Node::Kind::scalar) && lowercase(trimmed(node_->text)) == word;
}

void Field::fail(const std::string& cause) const {
  throw InputError(*nearest_->source, nearest_->line, path_.empty() ? cause : path_ + ": " + cause);
}

Field Field::child(const Node* node, std::string_view key) const {
  std::string path;
  path.reserve(path_.size() + 1 + key.size());
  if (!path_.empty()) path.append(path_).push_back('.');
  if (name_fault(key).empty()) {
    path += key;
  } else {
    path += in_quotes(key);
  }
  return {node, nearest_, std::move(path)};
}

Field Field::operator[](std::string_view key) const {
  return child(is(Node::Kind::map) ? node_->find(key) : nullptr, key);
}

bool Field::has(std::string_view key) const {
  const Node* node = is(Node::Kind::map) ? node_->find(key) : nullptr;
  return node != nullptr && node->kind != Node::Kind::null;
}

void Field::allow_keys(std::span<const std::string_view> keys) const {
  if (!*this) return;
  if (!is(Node::Kind::map))
    fail(fmt::format("expected 'key: value' pairs, with keys among: {}", fmt::join(keys, ", ")));
  for (const Node& entry : node_->children) {
    const auto known = std::ranges::find_if(keys, [&](std::string_view key) { return is_same_key(key, entry.key); });
    if (known == keys.end()) child(&entry, entry.key).fail("unknown key; " + suggestion(entry.key, keys));
    if (const Node* first = node_->find(*known); first != &entry) {
      child(&entry, entry.key).fail(fmt::format("the key is repeated; it is also on line {}", first->line));
    }
  }
}

std::vector<Field> Field::entries() const {
  std::vector<Field> all;
  if (!*this) return all;
  if (!is(Node::Kind::map)) fail("expected entries by name, as in 'name: {...}'");
  all.reserve(node_->children.size());
  for (const Node& entry : node_->children) all.push_back(child(&entry, entry.key));
  return all;
}

std::vector<Field> Field::named_entries() const {
  std::vector<Field> all = entries();
  for (const Field& entry : all) {
    if (const std::string fault = name_fault(entry.key()); !fault.empty()) entry.fail(fault);
  }
  return all;
}

std::vector<Field> Field::items() const {
  if (!is(Node::Kind::list)) return *this ? std::vector{*this} : std::vector<Field>{};
  std::vector<Field> all;
  all.reserve(node_->children.size());
  for (const Node& item : node_->children) all.push_back({&item, nearest_, fmt::format("{}[{}]", path_, all.size())});
  return all;
}

std::vector<Field> Field::vector_items() const {
  std::vector<Field> all = items();
  if (all.size() == 1) return all.front().items();
  for (Field& item : all) {
    if (item.is(Node::Kind::list) && item.node_->children.size() == 1) item = item.items().front();
  }
  return all;
}

const std::string& Field::text() const {
  if (!is(Node::Kind::scalar)) fail(*this ? "expected a single value" : "a value is missing");
  return node_->text;
}

double Field::positive_real() const {
  const double value = real();
  if (value <= 0) fail(fmt::format("must be above 0, not {}", value));
  return value;
}

double Field::share() const {
  const std::string_view typed = trimmed(text());
  const double value =
      typed.ends_with('%')
          ? parsed([&](std::string_view) { return parse_real(typed.substr(0, typed.size() - 1)); }) / 100
          : real();
  if (value < 0 || value > 1)
    fail(fmt::format("must be a share from 0 to 1, such as 0.05 or 5%, not {}", in_quotes(typed)));
  return value;
}

std::int64_t Field::integer(std::int64_t least, std::int64_t most) const {
  const std::int64_t value = parsed(parse_integer);
  if (value < least || value > most) fail(fmt::format("must be from {} to {}, not {}", least, most, value));
  return value;
}

Nanoseconds Field::positive_time() const {
  const Nanoseconds value = time();
  if (value == 0) fail("must be longer than 0 s");
  return value;
}

bool Field::boolean() const {
  if (says("true") || says("yes") || says("on") || says("1")) return true;
  if (says("false") || says("no") || says("off") || says("0")) return false;
  fail(fmt::format("must be true or false, not {}", in_quotes(text())));
}

std::string Field::keyword(std::span<const std::string_view> words) const {
  const auto folded = [](std::string_view word) {
    return replaced(replaced(lowercase(trimmed(word)), "-", "_"), " ", "_");
  };
  const auto word = std::ranges::find(words, folded(text()), folded);
  if (word != words.end()) return std::string(*word);
  const std::string advice = suggestion(text(), words);
  fail(fmt::format("{} is not known; {}{}", in_quotes(text()), advice,
                   advice.ends_with('?') ? fmt::format(" The choices are: {}", fmt::join(words, ", ")) : ""));
}

}  // namespace attensim
