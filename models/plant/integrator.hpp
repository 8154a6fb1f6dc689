#pragma once

#include <attensim/plant/plant_config.hpp>

#include <array>
#include <bit>
#include <memory>

namespace attensim {

class Integrator {
 public:
  virtual ~Integrator() = default;
  /// Moves x over a span of at most one step, under a held input.
  virtual void advance(Vector& x, const Vector& u, Nanoseconds span) = 0;
};

std::unique_ptr<Integrator> make_integrator(const PlantConfig& config);

/// A partial step is a sum of powers of two, so a table by piece is small however many different spans occur.
template <class Entry>
class PieceTable {
 public:
  explicit PieceTable(Nanoseconds step) : step_(step) {}

  /// Calls use(entry) for each piece of the span, and make(piece) for an entry's first use.
  template <class Make, class Use>
  void for_each(Nanoseconds span, Make make, Use use) {
    const auto visit = [&](std::size_t index, Nanoseconds piece) {
      if (!entries_[index]) entries_[index] = std::make_unique<Entry>(make(piece));
      use(*entries_[index]);
    };
    if (span == step_) return visit(entries_.size() - 1, span);
    for (auto bits = static_cast<std::uint64_t>(span); bits != 0; bits &= bits - 1) {
      const int power = std::countr_zero(bits);
      visit(power, Nanoseconds{1} << power);
    }
  }

 private:
  Nanoseconds step_;
  std::array<std::unique_ptr<Entry>, 64> entries_;
};

}  // namespace attensim
