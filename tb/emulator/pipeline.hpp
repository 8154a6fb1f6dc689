#pragma once

#include <capstone/capstone.h>

#include <array>
#include <unordered_map>
#include <vector>

#include "cycle_model.hpp"

namespace attensim::emulator {

/// The Cortex-M7: two instructions a cycle, in order, each when its operands are ready, behind a branch predictor.
/// docs/target.md has the figures.
class Pipeline final : public Clock {
 public:
  Pipeline();
  ~Pipeline() override;
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;

  void restart() override;
  void run(std::uint64_t address, std::uint32_t size, const CodeReader& read) override;
  [[nodiscard]] std::uint64_t cycles() const override { return cycle_ + 1; }

 private:
  /// The core has one of each of these, and two of everything else.
  enum Unit : unsigned { none = 0, store = 1, multiplier = 2, arithmetic_float = 4, branch = 8, whole_core = 16 };

  struct Instruction {
    std::vector<std::uint16_t> reads{};
    std::vector<std::uint16_t> writes{};
    std::uint16_t base = 0;  ///< a register that it steps on, which is ready sooner than what it loads
    unsigned unit = none;
    int latency = 1;  ///< until its result can be used
    int length = 1;   ///< until the next can start
  };
  struct Block {
    std::vector<Instruction> instructions;
    bool ends_in_branch = false;
    bool is_certain = false;    ///< that branch has no condition, or is a return
    std::uint64_t seen_in = 0;  ///< the call that last ran it
    std::uint64_t target = 0;
    int confidence = 0;  ///< that it is taken, from 0 to 3
  };

  [[nodiscard]] Instruction decode(const cs_insn& instruction) const;
  Block& block_at(std::uint64_t address, std::uint32_t size, const CodeReader& read);
  void resolve_branch(std::uint64_t address);
  void issue(const Instruction& instruction);

  csh decoder_ = 0;
  std::unordered_map<std::uint64_t, Block> blocks_;
  Block* last_ = nullptr;
  std::uint64_t next_address_ = 0;
  std::uint64_t call_ = 0;
  std::uint64_t cycle_ = 0;
  int issued_ = 0;      ///< in this cycle
  unsigned units_ = 0;  ///< that those took
  std::array<std::uint64_t, ARM_REG_ENDING> ready_{};
};

}  // namespace attensim::emulator
