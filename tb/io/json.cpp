#include <attensim/io/json.hpp>

#include <algorithm>

namespace attensim {
namespace {

void append_json(const Json& value, const std::string& indent, std::string& text) {
  if (value.is_primitive() || value.empty()) {
    text += value.dump(-1, ' ', false, Json::error_handler_t::replace);
    return;
  }
  const bool one_line =
      value.is_array() && std::all_of(value.begin(), value.end(), [](const Json& item) { return item.is_primitive(); });
  const std::string inner = indent + "  ";
  text += value.is_array() ? '[' : '{';
  for (auto item = value.begin(); item != value.end(); ++item) {
    if (item != value.begin()) text += one_line ? ", " : ",";
    if (!one_line) text.append("\n").append(inner);
    if (value.is_object()) {
      append_json(item.key(), inner, text);
      text += ": ";
    }
    append_json(*item, inner, text);
  }
  if (!one_line) text.append("\n").append(indent);
  text += value.is_array() ? ']' : '}';
}

}  // namespace

std::string format_json(const Json& value) {
  std::string text;
  append_json(value, "", text);
  return text + '\n';
}

Json& add_member(Json& object, const std::string& key, Json value) {
  auto& members = object.get_ref<Json::object_t&>();
  members.emplace_back(key, std::move(value));
  return members.back().second;
}

}  // namespace attensim
