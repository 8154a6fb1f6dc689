#include <attensim/scenario/json_schema.hpp>
#include <attensim/scenario/keys.hpp>

#include <fmt/format.h>

namespace attensim {

Key& Key::needed(std::string_view example) {
  example_ = example;
  return *this;
}

Key& Key::needed_if(Condition condition, std::string_view example) {
  is_needed_ = std::move(condition);
  return needed(example);
}

Key& Key::by_default(std::string_view words, std::function<void()> settle) {
  if (!settle) return by_default(words, Step());
  return by_default(words, [settle = std::move(settle)](const Field& /*map*/) { settle(); });
}

Key& Key::by_default(std::string_view words, Step settle_from_map) {
  default_words_ = words;
  settle_ = std::move(settle_from_map);
  return *this;
}

Key& Key::then(Step step) {
  then_ = std::move(step);
  return *this;
}

Key& Key::read_last() {
  is_read_last_ = true;
  return *this;
}

Key& Key::only_if(Condition condition) {
  applies_ = std::move(condition);
  return *this;
}

Key& Key::written_if(bool condition) {
  is_written_ = condition;
  return *this;
}

Key& Key::written_as(std::function<Json()> write) {
  value_.write = std::move(write);
  return *this;
}

void Key::read(const Field& map) const {
  if (!applies()) return;
  if (!name_.empty() && map.has(name_)) {
    const Field field = map[name_];
    value_.read(field);
    if (then_) then_(field);
  } else if (is_always_needed() || (is_needed_ && is_needed_())) {
    map[name_].fail(fmt::format("this key is needed, as in '{}: {}'", name_, example_));
  } else if (settle_) {
    settle_(map);
  }
}

Json Key::write() const { return is_written_ && value_.write && applies() ? value_.write() : Json(); }

Json Key::schema() const {
  Json described;
  described["description"] =
      default_words_.empty() ? fmt::format("{}.", help_) : fmt::format("{}. Default: {}.", help_, default_words_);
  if (example_.empty() && default_words_.empty() && value_.write) {
    if (Json initial = value_.write(); initial.is_primitive() && !initial.is_null())
      described["default"] = std::move(initial);
  }
  described.update(is_always_needed() ? value_.schema() : json_schema::nullable(value_.schema()));
  return described;
}

Keys::Keys(const Declaration& declare) {
  constexpr std::size_t usual_count = 32;
  keys_.reserve(usual_count);
  declare(*this);
}

Key& Keys::add(std::string_view name, Value value, std::string_view help) {
  return keys_.emplace_back(name, std::move(value), help);
}

void Keys::read(const Field& map) const {
  std::vector<std::string_view> names;
  names.reserve(keys_.size());
  for (const Key& key : keys_) {
    if (!key.name_.empty()) names.push_back(key.name_);
  }
  map.allow_keys(names);

  for (const bool last : {false, true}) {
    for (const Key& key : keys_) {
      if (key.is_read_last_ == last) key.read(map);
    }
  }
  if (finally_) finally_(map);
}

Json Keys::write() const {
  Json map = Json::object();
  for (const Key& key : keys_) {
    if (Json value = key.write(); !value.is_null()) add_member(map, std::string(key.name_), std::move(value));
  }
  if (map.empty()) return {};
  return map;
}

Json Keys::schema() const {
  Json properties = Json::object();
  std::vector<std::string_view> needed;
  for (const Key& key : keys_) {
    if (key.name_.empty()) continue;
    properties[std::string(key.name_)] = key.schema();
    if (key.is_always_needed()) needed.push_back(key.name_);
  }
  return json_schema::map(std::move(properties), needed);
}

}  // namespace attensim
