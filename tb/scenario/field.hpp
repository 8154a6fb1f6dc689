#pragma once

#include <attensim/core/registry.hpp>
#include <attensim/io/quantity.hpp>
#include <attensim/scenario/document.hpp>

#include <optional>
#include <span>

namespace attensim {

/// A place in a document, which may be empty, and typed ways to read it. Every failure is an InputError that names the
/// file, the line and the key.
class Field {
 public:
  explicit Field(const Node& root) : node_(&root), nearest_(&root) {}

  /// Whether there is a value. An explicit null counts as none.
  explicit operator bool() const { return node_ != nullptr && node_->kind != Node::Kind::null; }
  [[nodiscard]] bool is(Node::Kind kind) const { return node_ != nullptr && node_->kind == kind; }
  /// Whether the value is this word, in any letter case.
  [[nodiscard]] bool says(std::string_view word) const;

  [[noreturn]] void fail(const std::string& cause) const;

  Field operator[](std::string_view key) const;
  /// Whether that key has a value.
  [[nodiscard]] bool has(std::string_view key) const;
  /// Fails unless this is empty, or a map with no other keys than these.
  void allow_keys(std::span<const std::string_view> keys) const;

  /// The entries of a map whose keys are names that the user chose.
  [[nodiscard]] std::vector<Field> named_entries() const;
  /// The same where the names are another program's, and may have any letters.
  [[nodiscard]] std::vector<Field> entries() const;
  [[nodiscard]] const std::string& key() const { return node_->key; }
  /// The items of a list. A single value counts as a list of one.
  [[nodiscard]] std::vector<Field> items() const;

  /// The same for a list that may also be written as a matrix of one row or one column.
  [[nodiscard]] std::vector<Field> vector_items() const;

  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] double real() const { return parsed(parse_real); }
  [[nodiscard]] double positive_real() const;
  [[nodiscard]] double share() const;
  [[nodiscard]] std::int64_t integer(std::int64_t least, std::int64_t most) const;
  [[nodiscard]] Nanoseconds time() const { return parsed(parse_time); }
  [[nodiscard]] Nanoseconds positive_time() const;
  [[nodiscard]] bool boolean() const;
  [[nodiscard]] std::string keyword(std::span<const std::string_view> words) const;

  template <class Entry>
  [[nodiscard]] const Entry& choice(const Registry<Entry>& registry) const {
    return registry.at(keyword(registry.names()));
  }

  template <class Parse>
  [[nodiscard]] std::invoke_result_t<Parse, std::string_view> parsed(Parse parse) const {
    try {
      return parse(text());
    } catch (const ValueError& error) {
      fail(error.what());
    }
  }

 private:
  Field(const Node* node, const Node* nearest, std::string path)
      : node_(node), nearest_(node != nullptr ? node : nearest), path_(std::move(path)) {}
  [[nodiscard]] Field child(const Node* node, std::string_view key) const;

  const Node* node_;
  const Node* nearest_;  ///< the node itself, or else the closest one above it
  std::string path_;
};

inline constexpr std::size_t longest_name = 128;

/// Empty if the name is fit for files, CSV cells and VCD scopes, and otherwise what is wrong with it.
std::string name_fault(std::string_view name);

}  // namespace attensim
