#pragma once

#include <attensim/control/law.hpp>
#include <attensim/lp/solver.hpp>

#include <attn_law.h>

#include <variant>

// What the C cores have in common, as C++ sees them.
namespace attensim {

/// A law as one of the C cores takes it.
struct CoreLaw {
  struct Member {
    const char* name;
    std::variant<int, const char*, double, Matrix> value;  ///< a count, an enumerator, a number or a table
  };

  std::string core{};             ///< it is attn_CORE.c
  std::vector<Member> members{};  ///< of that core's struct, in order
  std::vector<Nanoseconds> intervals{};
  std::vector<double> rates{};
  lp::Shape shape{};
  int workspace = 0;
  int iteration_limit = 0;
};

inline double largest_real(Precision precision) {
  return precision == Precision::float32 ? std::numeric_limits<float>::max() : std::numeric_limits<double>::max();
}

/// One over the length of each row, by which the solvers want it multiplied.
Vector row_scales(const Matrix& normals);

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
