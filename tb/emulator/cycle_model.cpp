#include "cycle_model.hpp"

#include <bit>
#include <stdexcept>

// The masks follow the encoding tables of the ARMv7-M architecture.
namespace attensim::emulator {

CycleModel CycleModel::of(std::string_view core) {
  // The M4F has no double instructions: its doubles are library calls, which are counted as they run.
  if (core == "cortex-m4f")
    return {.memory = 2,
            .registers_a_cycle = 1,
            .taken_branch = 2,
            .integer_divide = 7,
            .float_accumulate = 3,
            .float_divide = 14,
            .double_add = 0,
            .double_multiply = 0,
            .double_divide = 0};
  if (core == "cortex-m7")
    return {.memory = 1,
            .registers_a_cycle = 2,
            .taken_branch = 1,
            .integer_divide = 7,
            .float_accumulate = 3,
            .float_divide = 16,
            .double_add = 2,
            .double_multiply = 5,
            .double_divide = 30};
  throw std::invalid_argument("there is no cycle model for this core");
}

int CycleModel::narrow(unsigned instruction) const {
  if (instruction >= 0x4800 && instruction < 0xA000) return memory;
  if ((instruction & 0xF600U) == 0xB400) return multiple(std::popcount(instruction & 0x1FFU));  // PUSH, POP
  if ((instruction & 0xF000U) == 0xC000) return multiple(std::popcount(instruction & 0xFFU));   // STM, LDM
  return 1;
}

int CycleModel::floating(unsigned first, unsigned second) const {
  const bool is_double = (second & 0x100U) != 0;
  if ((first & 0xFFE0U) == 0xEC40) return 2;                                           // VMOV with two core registers
  if ((first & 0xFF20U) == 0xED00) return is_double ? multiple(2) : memory;            // VLDR, VSTR
  if ((first & 0xFE00U) == 0xEC00) return multiple(static_cast<int>(second & 0xFFU));  // VLDM, VSTM
  if ((first & 0xFF00U) != 0xEE00 || (second & 0x10U) != 0) return 1;                  // transfers and selections
  const int divide = is_double ? double_divide : float_divide;
  switch (first & 0xB0U) {
    case 0x20:
      return is_double ? double_multiply : 1;
    case 0x30:
      return is_double ? double_add : 1;
    case 0x80:
      return divide;
    case 0xB0:
      return (first & 0xFU) == 1 && (second & 0xC0U) == 0xC0 ? divide : 1;  // VSQRT, or a move or comparison
    default:
      return is_double ? double_multiply + double_add : float_accumulate;
  }
}

int CycleModel::wide(unsigned first, unsigned second) const {
  if ((first & 0xEC00U) == 0xEC00) return floating(first, second);
  if ((first & 0xFE40U) == 0xE800) return multiple(std::popcount(second));  // STM, LDM
  if ((first & 0xFE40U) == 0xE840) return multiple(2);                      // STRD, LDRD, table branch
  if ((first & 0xFE00U) == 0xF800) return memory;
  if ((first & 0xFFD0U) == 0xFB90) return integer_divide;
  return 1;
}

std::uint64_t CycleModel::cycles(std::span<const std::uint16_t> code) const {
  std::uint64_t total = 0;
  for (std::size_t i = 0; i < code.size(); ++i) {
    if (code[i] >= 0xE800 && i + 1 < code.size()) {
      total += wide(code[i], code[i + 1]);
      ++i;
    } else {
      total += narrow(code[i]);
    }
  }
  return total;
}

}  // namespace attensim::emulator
