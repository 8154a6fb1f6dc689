#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace attensim::emulator {

/// Cycles by class of Thumb-2 instruction. Anything else takes one. docs/target.md says what this leaves out.
struct CycleModel {
  int memory;             ///< a load or store of one register
  int registers_a_cycle;  ///< of a multiple load or store, after its first cycle
  int taken_branch;       ///< extra
  int integer_divide;
  int float_accumulate;
  int float_divide;
  int double_add;
  int double_multiply;
  int double_divide;

  /// Throws std::invalid_argument for a core that has none.
  static CycleModel of(std::string_view core);

  /// For straight-line code, given as halfwords.
  [[nodiscard]] std::uint64_t cycles(std::span<const std::uint16_t> code) const;

 private:
  [[nodiscard]] int multiple(int registers) const {
    return 1 + (registers + registers_a_cycle - 1) / registers_a_cycle;
  }
  [[nodiscard]] int narrow(unsigned instruction) const;
  [[nodiscard]] int wide(unsigned first, unsigned second) const;
  [[nodiscard]] int floating(unsigned first, unsigned second) const;
};

}  // namespace attensim::emulator
