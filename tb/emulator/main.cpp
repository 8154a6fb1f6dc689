// attensim-emulator CORE IMAGE MAILBOX_BYTES CYCLE_LIMIT
//
// For each mailbox on standard input: copies it to the start of RAM, calls the image's entry point with its address,
// and writes back a zero byte, the cycles taken as 64 bits, and the mailbox. On any failure it writes the reason
// instead.
#include "cycle_model.hpp"

#include <elf.h>
#include <unicorn/unicorn.h>

#include <fstream>
#include <iostream>
#include <memory>
#include <sstream>
#include <vector>

namespace attensim::emulator {
namespace {

// As in templates/firmware.ld.
constexpr std::uint32_t flash_start = 0x0800'0000;
constexpr std::uint32_t ram_start = 0x2000'0000;
constexpr std::uint32_t region_size = 64U << 20U;
constexpr std::uint32_t return_address = flash_start + region_size - 16;

void require(uc_err error) {
  if (error != UC_ERR_OK) throw std::runtime_error(std::string("Unicorn failed: ") + uc_strerror(error));
}

class Machine {
 public:
  Machine(std::string_view core, std::uint64_t cycle_limit) : clock_(Clock::of(core)), cycle_limit_(cycle_limit) {
    uc_engine* engine = nullptr;
    require(uc_open(UC_ARCH_ARM, UC_MODE_THUMB, &engine));
    engine_.reset(engine);
    require(uc_ctl_set_cpu_model(engine, core == "cortex-m7" ? UC_CPU_ARM_CORTEX_M7 : UC_CPU_ARM_CORTEX_M4));
    require(uc_mem_map(engine, flash_start, region_size, UC_PROT_READ | UC_PROT_EXEC));
    require(uc_mem_map(engine, ram_start, region_size, UC_PROT_READ | UC_PROT_WRITE));
    uc_hook hook = 0;
    const uc_cb_hookcode_t on_block = [](uc_engine*, std::uint64_t address, std::uint32_t size, void* self) {
      static_cast<Machine*>(self)->count_block(address, size);
    };
    require(uc_hook_add(engine, &hook, UC_HOOK_BLOCK, reinterpret_cast<void*>(on_block), this, 1, 0));
  }

  void load(const char* path) {
    std::ifstream file(path, std::ios::binary);
    const auto read = [&](std::uint32_t offset, void* into, std::size_t size) {
      if (!file.seekg(offset).read(static_cast<char*>(into), static_cast<std::streamsize>(size)))
        throw std::runtime_error("the compiler left no usable image");
    };
    Elf32_Ehdr header{};
    read(0, &header, sizeof header);
    if (header.e_machine != EM_ARM) throw std::runtime_error("the compiler's output is not for ARM");
    for (std::uint32_t index = 0; index < header.e_phnum; ++index) {
      Elf32_Phdr segment{};
      read(header.e_phoff + index * header.e_phentsize, &segment, sizeof segment);
      if (segment.p_type != PT_LOAD) continue;
      std::vector<char> bytes(segment.p_filesz);
      read(segment.p_offset, bytes.data(), bytes.size());
      require(uc_mem_write(engine_.get(), segment.p_vaddr, bytes.data(), bytes.size()));
    }
    entry_ = header.e_entry;
  }

  std::uint64_t call(std::vector<char>& mailbox) {
    require(uc_mem_write(engine_.get(), ram_start, mailbox.data(), mailbox.size()));
    for (const auto& [name, value] : {std::pair{UC_ARM_REG_R0, ram_start},
                                      {UC_ARM_REG_SP, ram_start + region_size},
                                      {UC_ARM_REG_LR, return_address | 1U}}) {
      require(uc_reg_write(engine_.get(), name, &value));
    }
    clock_->restart();
    const uc_err error = uc_emu_start(engine_.get(), entry_ | 1U, return_address, 0, 0);
    std::uint32_t pc = 0;
    require(uc_reg_read(engine_.get(), UC_ARM_REG_PC, &pc));
    if (error != UC_ERR_OK || pc != return_address) {
      std::ostringstream reason;
      if (error != UC_ERR_OK) reason << "it faulted: " << uc_strerror(error);
      if (error == UC_ERR_OK)
        reason << "it did not return within " << cycle_limit_ << " cycles, and may be in an endless loop";
      reason << ", near address 0x" << std::hex << pc;
      throw std::runtime_error(reason.str());
    }
    require(uc_mem_read(engine_.get(), ram_start, mailbox.data(), mailbox.size()));
    return clock_->cycles();
  }

 private:
  void count_block(std::uint64_t address, std::uint32_t size) {
    clock_->run(address, size, read_code_);
    if (clock_->cycles() > cycle_limit_) uc_emu_stop(engine_.get());
  }

  std::unique_ptr<Clock> clock_;
  CodeReader read_code_ = [this](std::uint64_t address, std::uint32_t size) {
    std::vector<std::uint16_t> code(size / 2);
    uc_mem_read(engine_.get(), address, code.data(), size);
    return code;
  };
  std::uint64_t cycle_limit_;
  std::unique_ptr<uc_engine, uc_err (*)(uc_engine*)> engine_{nullptr, uc_close};
  std::uint32_t entry_ = 0;
};

}  // namespace
}  // namespace attensim::emulator

int main(int argc, char** argv) {
  try {
    if (argc != 5) throw std::invalid_argument("this is a helper that attensim starts for 'latency: emulated'");
    attensim::emulator::Machine machine(argv[1], std::stoull(argv[4]));
    machine.load(argv[2]);
    std::vector<char> mailbox(std::stoul(argv[3]));
    while (std::cin.read(mailbox.data(), std::ssize(mailbox))) {
      const std::uint64_t cycles = machine.call(mailbox);
      std::cout.put(0)
          .write(reinterpret_cast<const char*>(&cycles), sizeof cycles)
          .write(mailbox.data(), std::ssize(mailbox))
          .flush();
    }
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
