#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace attensim {

/// A YAML value that remembers where it was written. Aliases and merge keys are already expanded.
struct Node {
  enum class Kind { null, scalar, list, map };

  Kind kind = Kind::null;
  int line = 0;
  std::shared_ptr<const std::string> source;  ///< a file's name, or a --set argument
  std::string key;                            ///< its key, if it is in a map
  std::string text;
  std::vector<Node> children;

  /// The child with this key, in this letter case or else in any.
  [[nodiscard]] const Node* find(std::string_view name) const;
};

/// Letter case makes no difference.
bool is_same_key(std::string_view one, std::string_view other);

Node parse_document(const std::string& text, const std::string& source);

/// Applies PATH=VALUE. Maps on the way are created, and a number in the path picks an item of a list.
void apply_override(Node& root, const std::string& assignment);

}  // namespace attensim
