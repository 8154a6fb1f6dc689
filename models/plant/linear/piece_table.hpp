#pragma once

#include <attensim/control/linear_system.hpp>
#include <attensim/core/time.hpp>

#include <bit>
#include <bitset>

namespace attensim {

/// A partial step is a sum of powers of two, so a table by piece is small however many different spans occur. Its
/// matrices lie side by side, as a partial step visits many of them.
class PieceTable {
 public:
  PieceTable(Nanoseconds step, Index rows, Index columns)
      : step_(step),
        whole_(static_cast<int>(std::bit_width(static_cast<std::uint64_t>(step)))),
        columns_(columns),
        entries_(rows, columns * (whole_ + 1)) {}

  /// Calls use(matrix) for each piece of the span, and make(piece) for a matrix's first use.
  template <class Make, class Use>
  void for_each(Nanoseconds span, Make make, Use use) {
    const auto visit = [&](int index, Nanoseconds piece) {
      auto entry = entries_.middleCols(index * columns_, columns_);
      if (!made_[index]) entry = make(piece);
      made_[index] = true;
      use(entry);
    };
    if (span == step_) return visit(whole_, span);
    for (auto bits = static_cast<std::uint64_t>(span); bits != 0; bits &= bits - 1) {
      const int power = std::countr_zero(bits);
      visit(power, Nanoseconds{1} << power);
    }
  }

 private:
  Nanoseconds step_;
  int whole_;  ///< the index of a whole step
  Index columns_;
  Matrix entries_;
  std::bitset<64> made_;
};

}  // namespace attensim
