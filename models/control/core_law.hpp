#pragma once

#include <attensim/control/law.hpp>
#include <attensim/lp/solver.hpp>

#include <attn_flow.h>
#include <attn_law.h>

#include <deque>
#include <variant>

// What the C cores have in common, as C++ sees them.
namespace attensim {

/// The constants of one of the C cores' structs. The simulator fills that struct with what add() returns, and an export
/// writes the same members as text, so the two cannot differ.
struct CoreStruct {
  struct Member {
    const char* name;
    /// A count, a C expression, a number, a time, or a table of numbers or of times.
    std::variant<int, const char*, double, Nanoseconds, Matrix, std::vector<long long>> value;
  };

  std::string core;              ///< it is declared in attn_CORE.h
  std::string type;              ///< in C
  std::string name;              ///< of its variable
  int reals = 0;                 ///< of working memory
  std::deque<Member> members{};  ///< in order

  int count(const char* member, Index value) { return keep(member, static_cast<int>(value)); }
  double number(const char* member, double value) { return keep(member, value); }
  long long time(const char* member, Nanoseconds value) { return keep(member, value); }
  /// The result is valid while this lives, even if it is moved. It is null for an empty table.
  const double* table(const char* member, Matrix values) { return keep(member, std::move(values)).data(); }
  const long long* times(const char* member, const std::vector<Nanoseconds>& values) {
    return keep(member, std::vector<long long>(values.begin(), values.end())).data();
  }
  /// For the address of another struct, which an export writes as `expression`.
  template <class Struct>
  const Struct* link(const char* member, const char* expression, const Struct& other) {
    keep(member, expression);
    return &other;
  }

 private:
  template <class Value>
  const Value& keep(const char* member, Value value) {
    members.push_back({member, std::move(value)});
    return std::get<Value>(members.back().value);
  }
};

/// A law as the C cores take it.
struct CoreLaw {
  std::vector<CoreStruct> structs{};  ///< each may use those before it
  std::vector<Nanoseconds> intervals{};
  std::vector<double> rates{};
  lp::Shape shape{};  ///< of its programs, if it has any
  int iteration_limit = 0;
};

/// An attn_flow, with its constants.
class FlowTable {
 public:
  /// It is exact for the `usual` spans. Any other up to `longest` takes a matrix for each binary digit down to
  /// `resolution`.
  FlowTable(const LinearSystem& system, std::vector<Nanoseconds> usual, Nanoseconds resolution, Nanoseconds longest,
            std::string name);
  FlowTable(const FlowTable&) = delete;
  FlowTable& operator=(const FlowTable&) = delete;

  [[nodiscard]] const attn_flow& flow() const { return flow_; }
  [[nodiscard]] const CoreStruct& constants() const { return constants_; }

 private:
  CoreStruct constants_;
  attn_flow flow_{};
};

inline double largest_real(Precision precision) {
  return precision == Precision::float32 ? std::numeric_limits<float>::max() : std::numeric_limits<double>::max();
}

/// The saturation as a core takes it, where none is a bound that nothing exceeds.
Vector input_limits(const Vector& saturation, Index inputs, Precision precision);

/// One over the length of each row, by which the solvers want it multiplied.
Vector row_scales(const Matrix& normals);

/// The matrices, which have one size, as a core takes a list of them.
Matrix side_by_side(const std::vector<Matrix>& matrices);

inline attn_request core_request(const Request& request, int iteration_limit) {
  return {.sample = request.sample.data(),
          .held = request.held.data(),
          .granted = request.granted,
          .allowance = std::min(request.allowance.iterations, iteration_limit),
          .solve_charge = request.allowance.solve_charge};
}

/// Puts values for the indices of a decision. Its input is left as it is.
void translate(const attn_decision& from, const std::vector<Nanoseconds>& intervals, const std::vector<double>& rates,
               Decision& to);

}  // namespace attensim
