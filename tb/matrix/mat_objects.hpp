#pragma once

#include <attensim/matrix/mat_stream.hpp>
#include <attensim/matrix/variables.hpp>

#include <map>

namespace attensim {

/// The objects of a MAT file of version 5 to 7. MathWorks does not document how they are stored; this follows what
/// public files show. It throws ValueError.
class MatObjects {
 public:
  /// Any other file has none.
  explicit MatObjects(std::string file);

  /// The class of each variable that is one.
  [[nodiscard]] std::map<std::string, std::string> classes() const;
  /// The matrices of an ss, idss or tf object, in seconds. Empty unless the steps lead to an object.
  [[nodiscard]] std::optional<Variables> model_at(const std::vector<NameStep>& steps) const;

 private:
  std::vector<mat::Array> variables_;
};

}  // namespace attensim
