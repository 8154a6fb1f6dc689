#pragma once

#include <attensim/scenario/json_schema.hpp>
#include <attensim/scenario/keys.hpp>

// The kinds of value that a key can have. Each ties a variable to how it is read, written and described.
namespace attensim::as {

Value real(double& variable);
Value positive_real(double& variable);
/// From 0 to 1, or in percent.
Value share(double& variable);
Value time(Nanoseconds& variable);
Value positive_time(Nanoseconds& variable);
Value bitrate(double& variable);
Value frequency(double& variable);
Value boolean(bool& variable);
/// It is not written while it is empty.
Value text(std::string& variable);
/// The same for text that is fit for files and traces.
Value name(std::string& variable);
/// It is not written while it is empty.
Value integers(std::vector<int>& variable, int least, int most);
Value keyword(std::string& variable, const std::vector<std::string_view>& words);

template <class Integer>
Value integer(Integer& variable, std::int64_t least, std::int64_t most) {
  return {[&variable, least, most](const Field& field) { variable = static_cast<Integer>(field.integer(least, most)); },
          [&variable] { return Json(variable); }, [least, most] { return json_schema::integer(least, most); }};
}

/// A word that stands for an enumerator.
template <class Entry>
Value choice(Entry& variable, const Registry<Entry>& registry) {
  return {[&](const Field& field) { variable = field.choice(registry); },
          [&] { return Json(registry.name_of(variable)); }, [&] { return json_schema::keyword(registry.names()); }};
}

/// Keys of its own.
Value map(const Keys::Declaration& declare);

/// A list of maps. `declare(keys, item)` adds the keys of one. It is not written while it is empty.
template <class Item, class Declare>
Value list(std::vector<Item>& items, Declare declare) {
  const auto keys_of = [declare](Item& item) { return Keys([&](Keys& keys) { declare(keys, item); }); };
  return {[&items, keys_of](const Field& field) {
            for (const Field& entry : field.items()) keys_of(items.emplace_back()).read(entry);
          },
          [&items, keys_of] {
            Json json;
            for (Item& item : items) json.push_back(keys_of(item).write());
            return json;
          },
          [keys_of] {
            Item blank{};
            return json_schema::list(keys_of(blank).schema());
          }};
}

/// The same for maps under names that the user chose. `name_of` finds the name in an item.
template <class Item, class Name, class Declare>
Value named(std::vector<Item>& items, Name name_of, Declare declare) {
  const auto keys_of = [declare](Item& item) { return Keys([&](Keys& keys) { declare(keys, item); }); };
  return {[&items, name_of, keys_of](const Field& field) {
            for (const Field& entry : field.named_entries()) {
              Item& item = items.emplace_back();
              std::invoke(name_of, item) = entry.key();
              keys_of(item).read(entry);
            }
          },
          [&items, name_of, keys_of] {
            Json json = Json::object();
            for (Item& item : items) add_member(json, std::invoke(name_of, item), keys_of(item).write());
            return json;
          },
          [keys_of] {
            Item blank{};
            return json_schema::named(keys_of(blank).schema());
          }};
}

}  // namespace attensim::as
