#pragma once

#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace attensim {

/// A fixed table of interchangeable parts (laws, solvers, protocols, policies), by the name that users give them.
template <class Entry>
class Registry {
 public:
  Registry(std::initializer_list<std::pair<std::string_view, Entry>> entries) : entries_(entries) {}

  [[nodiscard]] std::vector<std::string_view> names() const {
    std::vector<std::string_view> all;
    for (const auto& entry : entries_) all.push_back(entry.first);
    return all;
  }

  [[nodiscard]] const Entry& at(std::string_view name) const {
    std::string known;
    for (const auto& [key, entry] : entries_) {
      if (key == name) return entry;
      known.append(known.empty() ? "" : ", ").append(key);
    }
    throw std::invalid_argument("'" + std::string(name) + "' is not one of " + known);
  }

  [[nodiscard]] std::string_view name_of(const Entry& wanted) const {
    for (const auto& [key, entry] : entries_) {
      if (entry == wanted) return key;
    }
    throw std::invalid_argument("a value has no registered name");
  }

 private:
  std::vector<std::pair<std::string_view, Entry>> entries_;
};

}  // namespace attensim
