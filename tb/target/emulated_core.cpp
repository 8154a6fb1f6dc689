#include <attensim/io/embedded.hpp>
#include <attensim/io/errors.hpp>
#include <attensim/io/output_file.hpp>
#include <attensim/io/text.hpp>
#include <attensim/target/emulated_core.hpp>

#include <fmt/format.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

namespace attensim {
namespace {

[[noreturn]] void fail_for_lack_of(std::string_view part) {
  throw RunError(
      fmt::format("'latency: emulated' needs {}, which is missing. Install it with 'apt install gcc-arm-none-eabi "
                  "libnewlib-arm-none-eabi libunicorn-dev libcapstone-dev'. In a checkout, "
                  "'scripts/setup.sh emulator' does that, and the next scripts/run.sh builds the helper.",
                  part));
}

std::filesystem::path compile_image(const std::string& core, SourceFiles sources, const std::filesystem::path& folder,
                                    const std::filesystem::path& own) {
  if (own.empty()) sources["runtime.c"] = embedded_files().at("tb/target/templates/runtime.c.in");
  sources["firmware.ld"] = embedded_files().at("tb/target/templates/firmware.ld");
  std::filesystem::path image = folder / "firmware.elf";
  CommandLine command = target_flags(core);
  command.insert(command.begin(), "arm-none-eabi-gcc");
  command.insert(command.end(), {"-T", folder / "firmware.ld", "-o", image});
  const CommandLine runtime = own.empty() ? CommandLine{"-nostdlib"}
                                          : CommandLine{"-std=gnu17", "-fhosted", "-nostartfiles",
                                                        "--specs=nosys.specs", "-Wl,-e,attensim_entry"};
  for (const CommandLine& words : {runtime, compile_words(sources, folder, own), {"-lgcc"}})
    command.insert(command.end(), words.begin(), words.end());

  const std::optional<ProcessResult> result = run_process(command);
  if (!result) fail_for_lack_of("arm-none-eabi-gcc");
  if (result->output.find("nosys.specs") != std::string::npos) fail_for_lack_of("a C library for the core");
  if (!own.empty()) pass_on_diagnostics(own, *result);
  if (result->status != 0)
    throw RunError(fmt::format("arm-none-eabi-gcc failed to compile the controller, with status {}:\n{}",
                               result->status, trimmed(result->output)));
  return image;
}

}  // namespace

CommandLine compile_words(const SourceFiles& sources, const std::filesystem::path& folder,
                          const std::filesystem::path& own) {
  CommandLine words;
  for (const auto& [name, content] : sources) {
    std::filesystem::create_directories((folder / name).parent_path());
    write_file(folder / name, content);
    if (name.ends_with(".c")) words.push_back(folder / name);
  }
  // The path is absolute, so it cannot be taken for an option.
  if (!own.empty()) words.insert(words.end(), {"-I", folder, "-x", "c", own, "-x", "none", "-lm"});
  return words;
}

void pass_on_diagnostics(const std::filesystem::path& own, const ProcessResult& compiled) {
  if (compiled.status != 0) throw InputError(own, 0, fmt::format("it does not compile:\n{}", trimmed(compiled.output)));
  fmt::print(stderr, "{}", compiled.output);
}

CommandLine target_flags(const std::string& core) {
  const bool m7 = core == "cortex-m7";
  return {"-std=c99",
          "-O2",
          "-ffreestanding",
          "-mthumb",
          "-mfloat-abi=hard",
          m7 ? "-mcpu=cortex-m7" : "-mcpu=cortex-m4",
          m7 ? "-mfpu=fpv5-d16" : "-mfpu=fpv4-sp-d16"};
}

EmulatedCore::EmulatedCore(const std::string& core, const SourceFiles& sources, std::size_t mailbox_bytes,
                           std::uint64_t cycle_limit, const std::filesystem::path& own)
    : subject_(fmt::format("{} on the emulated {}", own.empty() ? "the code" : own.filename().string(), core)) {
  const std::filesystem::path helper = own_program().replace_filename("attensim-emulator");
  if (!std::filesystem::exists(helper)) fail_for_lack_of("the Unicorn helper, " + helper.string());
  const std::filesystem::path image = compile_image(core, sources, folder_.path(), own);

  const std::array<int, 2> ends = open_channel();
  channel_ = ends[0];
  helper_ =
      start_process({helper, core, image, std::to_string(mailbox_bytes), std::to_string(cycle_limit)}, ends[1]).value();
  ::close(ends[1]);
}

EmulatedCore::~EmulatedCore() {
  ::close(channel_);  // at which the helper exits
  ::waitpid(helper_, nullptr, 0);
}

bool EmulatedCore::receive(void* into, std::size_t size) const {
  return ::recv(channel_, into, size, MSG_WAITALL) == static_cast<ssize_t>(size);
}

std::uint64_t EmulatedCore::call(std::span<std::byte> mailbox) {
  ::send(channel_, mailbox.data(), mailbox.size(), MSG_NOSIGNAL);  // if that fails, the reply says why
  std::string reason;
  for (char letter = 0; receive(&letter, 1); reason += letter) {
    std::uint64_t cycles = 0;
    if (letter == 0 && receive(&cycles, sizeof cycles) && receive(mailbox.data(), mailbox.size())) return cycles;
  }
  if (reason.find("libunicorn") != std::string::npos) fail_for_lack_of("Unicorn");
  if (reason.find("libcapstone") != std::string::npos) fail_for_lack_of("Capstone");
  throw RunError(fmt::format("{} failed: {}", subject_, reason.empty() ? "the emulator was stopped" : trimmed(reason)));
}

}  // namespace attensim
