#include "pipeline.hpp"

#include <algorithm>
#include <stdexcept>
#include <string_view>
#include <tuple>
#include <utility>

namespace attensim::emulator {
namespace {

constexpr int misprediction = 7;
constexpr int load_latency = 2;
constexpr int float_latency = 3;

bool is_among(unsigned id, std::initializer_list<arm_insn> ids) {
  return std::ranges::count(ids, static_cast<arm_insn>(id)) > 0;
}

bool starts_with_any(std::string_view mnemonic, std::initializer_list<std::string_view> stems) {
  return std::ranges::any_of(stems, [&](std::string_view stem) { return mnemonic.starts_with(stem); });
}

}  // namespace

Pipeline::Pipeline() {
  if (cs_open(CS_ARCH_ARM, static_cast<cs_mode>(CS_MODE_THUMB | CS_MODE_MCLASS | CS_MODE_V8), &decoder_) != CS_ERR_OK)
    throw std::runtime_error("Capstone cannot decode Thumb code");
  cs_option(decoder_, CS_OPT_DETAIL, CS_OPT_ON);
}

Pipeline::~Pipeline() { cs_close(&decoder_); }

/// Other tasks have run since the last job, so the predictor knows nothing of this code.
void Pipeline::restart() {
  ++call_;
  last_ = nullptr;
  cycle_ = issued_ = 0;
  units_ = none;
  ready_.fill(0);
}

Pipeline::Instruction Pipeline::decode(const cs_insn& instruction) const {
  const cs_arm& arm = instruction.detail->arm;
  const std::string_view mnemonic = instruction.mnemonic;
  const bool is_double = mnemonic.find("f64") != std::string_view::npos;
  Instruction decoded;
  cs_regs reads{};
  cs_regs writes{};
  std::uint8_t read_count = 0;
  std::uint8_t write_count = 0;
  cs_regs_access(decoder_, &instruction, reads, &read_count, writes, &write_count);
  decoded.reads.assign(reads, reads + read_count);
  decoded.writes.assign(writes, writes + write_count);
  // The flags reach a branch or a condition in the same cycle.
  std::erase_if(decoded.reads,
                [](unsigned reg) { return reg == ARM_REG_CPSR || reg == ARM_REG_ITSTATE || reg == ARM_REG_PC; });
  for (int k = 0; k < arm.op_count; ++k) {
    if (arm.operands[k].type == ARM_OP_MEM && arm.writeback) decoded.base = arm.operands[k].mem.base;
  }

  const auto takes = [&](unsigned unit, int latency, int length = 1) {
    std::tie(decoded.unit, decoded.latency, decoded.length) = std::tuple(unit, latency, length);
  };
  if (starts_with_any(mnemonic, {"push", "pop", "ldm", "stm", "vpush", "vpop", "vldm", "vstm"})) {
    const bool has_base = mnemonic.find('m') != std::string_view::npos;
    const bool are_doubles =
        arm.operands[arm.op_count - 1].reg >= ARM_REG_D0 && arm.operands[arm.op_count - 1].reg <= ARM_REG_D31;
    const int length = ((arm.op_count - (has_base ? 1 : 0)) * (are_doubles ? 2 : 1) + 1) / 2;
    takes(length > 1 ? whole_core : store, length + 1, length);
    decoded.base = static_cast<std::uint16_t>(has_base ? arm.operands[0].reg : ARM_REG_SP);
  } else if (starts_with_any(mnemonic, {"ldr", "vldr"})) {
    takes(none, load_latency);
  } else if (starts_with_any(mnemonic, {"str", "vstr"})) {
    takes(store, 1);
  } else if (is_among(instruction.id, {ARM_INS_SDIV, ARM_INS_UDIV})) {
    takes(whole_core, 7, 7);
  } else if (starts_with_any(mnemonic, {"mul", "mla", "mls", "smul", "smla", "umul", "umla"})) {
    takes(multiplier, 2);
  } else if (is_among(instruction.id, {ARM_INS_VDIV, ARM_INS_VSQRT})) {
    takes(whole_core, is_double ? 30 : 16, is_double ? 30 : 16);
  } else if (starts_with_any(mnemonic, {"vmla", "vmls", "vnml", "vfm", "vfnm"})) {
    takes(arithmetic_float,
          is_double            ? 7 + 2
          : mnemonic[1] == 'f' ? float_latency
                               : 2 * float_latency,
          is_double ? 7 : 1);
  } else if (starts_with_any(mnemonic, {"vmul", "vnmul"})) {
    takes(arithmetic_float, is_double ? 5 + 2 : float_latency, is_double ? 5 : 1);
  } else if (starts_with_any(mnemonic, {"vadd", "vsub", "vcvt"})) {
    takes(arithmetic_float, is_double ? 2 + 2 : float_latency, is_double ? 2 : 1);
  }
  if (std::ranges::count(decoded.writes, ARM_REG_PC) > 0 || cs_insn_group(decoder_, &instruction, CS_GRP_JUMP))
    decoded.unit |= branch;
  return decoded;
}

Pipeline::Block& Pipeline::block_at(std::uint64_t address, std::uint32_t size, const CodeReader& read) {
  const auto [entry, is_new] = blocks_.try_emplace(address << 32U | size);
  Block& block = entry->second;
  if (!is_new) return block;
  const std::vector<std::uint16_t> code = read(address, size);
  cs_insn* decoded = nullptr;
  const std::size_t count =
      cs_disasm(decoder_, reinterpret_cast<const std::uint8_t*>(code.data()), size, address, 0, &decoded);
  std::size_t bytes = 0;
  for (const cs_insn& instruction : std::span(decoded, count)) {
    block.instructions.push_back(decode(instruction));
    bytes += instruction.size;
    block.ends_in_branch = (block.instructions.back().unit & branch) != 0;
    block.is_certain =
        instruction.detail->arm.cc == ARM_CC_AL && !is_among(instruction.id, {ARM_INS_CBZ, ARM_INS_CBNZ});
  }
  cs_free(decoded, count);
  // What the decoder does not know counts as the plainest instructions.
  block.instructions.resize(block.instructions.size() + (size - bytes + 3) / 4);
  return block;
}

/// A branch is foreseen by a two-bit counter, and by where it went last.
void Pipeline::resolve_branch(std::uint64_t address) {
  if (last_ == nullptr || !last_->ends_in_branch) return;
  Block& block = *last_;
  if (std::exchange(block.seen_in, call_) != call_) std::tie(block.confidence, block.target) = std::pair(1, 0);
  const bool is_taken = address != next_address_;
  const bool is_foreseen =
      is_taken ? block.target == address && (block.confidence >= 2 || block.is_certain) : block.confidence < 2;
  block.confidence = std::clamp(block.confidence + (is_taken ? 1 : -1), 0, 3);
  if (is_taken) block.target = address;
  if (is_foreseen) return;
  // One without a condition is known as soon as it is decoded.
  cycle_ += block.is_certain ? misprediction / 2 : misprediction;
  issued_ = 0;
  units_ = none;
}

void Pipeline::issue(const Instruction& instruction) {
  const bool has_room = issued_ == 0 || (issued_ == 1 && (units_ & instruction.unit) == 0 &&
                                         ((units_ | instruction.unit) & whole_core) == 0);
  std::uint64_t start = has_room ? cycle_ : cycle_ + 1;
  for (const unsigned reg : instruction.reads) start = std::max(start, ready_[reg]);
  if (start > cycle_) std::tie(issued_, units_) = std::pair(0, none);
  ++issued_;
  units_ |= instruction.unit;
  for (const unsigned reg : instruction.writes)
    ready_[reg] = start + (reg == instruction.base ? 1 : instruction.latency);
  cycle_ = start + instruction.length - 1;
}

void Pipeline::run(std::uint64_t address, std::uint32_t size, const CodeReader& read) {
  resolve_branch(address);
  last_ = &block_at(address, size, read);
  next_address_ = address + size;
  for (const Instruction& instruction : last_->instructions) issue(instruction);
}

}  // namespace attensim::emulator
