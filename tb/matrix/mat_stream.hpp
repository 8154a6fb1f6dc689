#pragma once

#include <attensim/control/linear_system.hpp>

#include <memory>
#include <optional>
#include <string>
#include <vector>

// The arrays of a little-endian MAT file of version 5 to 7, as far as objects need them: libmatio skips those. All of
// this throws ValueError.
namespace attensim::mat {

[[noreturn]] void fail_as_damaged();

/// A view of one array, which keeps its bytes alive. What is inside is read only when it is asked for.
class Array {
 public:
  enum class Kind { cell, structure, old_object, text, numbers, object, other };

  /// The arrays of a stream, as it follows a file's header. Those that are compressed are read only as far as their
  /// names, until whole() is called.
  static std::vector<Array> all_in(const std::shared_ptr<const std::string>& owner, std::string_view stream);

  Kind kind = Kind::numbers;
  std::string name;
  std::string class_name;  ///< of an object

  [[nodiscard]] Array whole() const;
  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] std::vector<double> numbers() const;
  [[nodiscard]] Matrix matrix() const;
  [[nodiscard]] std::string text() const;
  /// Of an array of bytes.
  [[nodiscard]] std::string_view bytes() const;
  /// A cell's items, or what an object refers to its data by.
  [[nodiscard]] std::vector<Array> items() const;
  [[nodiscard]] std::optional<Array> field(std::string_view wanted, std::size_t element = 0) const;
  /// The arrays of a stream that this array of bytes holds, after a header of its own.
  [[nodiscard]] std::vector<Array> as_stream() const;

 private:
  Array(std::shared_ptr<const std::string> owner, std::string_view content);

  std::shared_ptr<const std::string> owner_;
  std::string_view body_;  ///< what follows the names
  std::vector<std::size_t> extents_;
  bool is_complex_ = false;
  std::shared_ptr<const std::string> compressed_owner_;
  std::string_view compressed_;
};

}  // namespace attensim::mat
