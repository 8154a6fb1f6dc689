#include "cycle_model.hpp"

#include <bit>
#include <stdexcept>
#include <unordered_map>

#include "pipeline.hpp"

// The masks follow the encoding tables of the ARMv7-M architecture.
namespace attensim::emulator {
namespace {

/// The Cortex-M4F, whose instructions take their cycles one after the other. Any that is not named here takes one. Its
/// doubles are library calls, which are counted as they run.
class Sequence final : public Clock {
 public:
  void restart() override { cycles_ = next_address_ = 0; }

  void run(std::uint64_t address, std::uint32_t size, const CodeReader& read) override {
    const auto [block, is_new] = block_cycles_.try_emplace(address << 32U | size);
    if (is_new) block->second = cycles_of(read(address, size));
    cycles_ += block->second + (address != next_address_ ? taken_branch : 0);
    next_address_ = address + size;
  }

  [[nodiscard]] std::uint64_t cycles() const override { return cycles_; }

 private:
  static constexpr int memory = 2;
  static constexpr int taken_branch = 2;
  static constexpr int integer_divide = 7;
  static constexpr int float_accumulate = 3;
  static constexpr int float_divide = 14;

  static int multiple(int registers) { return 1 + registers; }

  static int narrow(unsigned instruction) {
    if (instruction >= 0x4800 && instruction < 0xA000) return memory;
    if ((instruction & 0xF600U) == 0xB400) return multiple(std::popcount(instruction & 0x1FFU));  // PUSH, POP
    if ((instruction & 0xF000U) == 0xC000) return multiple(std::popcount(instruction & 0xFFU));   // STM, LDM
    return 1;
  }

  static int floating(unsigned first, unsigned second) {
    if ((first & 0xFFE0U) == 0xEC40) return 2;  // VMOV with two core registers
    if ((first & 0xFF20U) == 0xED00) return (second & 0x100U) != 0 ? multiple(2) : memory;  // VLDR, VSTR
    if ((first & 0xFE00U) == 0xEC00) return multiple(static_cast<int>(second & 0xFFU));     // VLDM, VSTM
    if ((first & 0xFF00U) != 0xEE00 || (second & 0x10U) != 0) return 1;                     // transfers and selections
    switch (first & 0xB0U) {
      case 0x20:
      case 0x30:
        return 1;
      case 0x80:
        return float_divide;
      case 0xB0:
        return (first & 0xFU) == 1 && (second & 0xC0U) == 0xC0 ? float_divide : 1;  // VSQRT, or a move or comparison
      default:
        return float_accumulate;
    }
  }

  static int wide(unsigned first, unsigned second) {
    if ((first & 0xEC00U) == 0xEC00) return floating(first, second);
    if ((first & 0xFE40U) == 0xE800) return multiple(std::popcount(second));  // STM, LDM
    if ((first & 0xFE40U) == 0xE840) return multiple(2);                      // STRD, LDRD, table branch
    if ((first & 0xFE00U) == 0xF800) return memory;
    if ((first & 0xFFD0U) == 0xFB90) return integer_divide;
    return 1;
  }

  static std::uint64_t cycles_of(std::span<const std::uint16_t> code) {
    std::uint64_t total = 0;
    for (std::size_t i = 0; i < code.size(); ++i) {
      const bool is_wide = code[i] >= 0xE800 && i + 1 < code.size();
      total += is_wide ? wide(code[i], code[i + 1]) : narrow(code[i]);
      if (is_wide) ++i;
    }
    return total;
  }

  std::unordered_map<std::uint64_t, std::uint64_t> block_cycles_;
  std::uint64_t cycles_ = 0;
  std::uint64_t next_address_ = 0;
};

}  // namespace

std::unique_ptr<Clock> Clock::of(std::string_view core) {
  if (core == "cortex-m4f") return std::make_unique<Sequence>();
  if (core == "cortex-m7") return std::make_unique<Pipeline>();
  throw std::invalid_argument("there is no cycle model for this core");
}

}  // namespace attensim::emulator
