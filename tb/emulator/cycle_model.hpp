#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

namespace attensim::emulator {

/// Gives so many bytes of code from an address, as halfwords.
using CodeReader = std::function<std::vector<std::uint16_t>(std::uint64_t address, std::uint32_t size)>;

/// Counts the cycles of one call, from the blocks of straight-line Thumb-2 code that it runs. docs/target.md says what
/// that leaves out.
class Clock {
 public:
  /// Throws std::invalid_argument for a core that has none.
  static std::unique_ptr<Clock> of(std::string_view core);

  virtual ~Clock() = default;

  virtual void restart() = 0;
  virtual void run(std::uint64_t address, std::uint32_t size, const CodeReader& read) = 0;
  [[nodiscard]] virtual std::uint64_t cycles() const = 0;
};

}  // namespace attensim::emulator
