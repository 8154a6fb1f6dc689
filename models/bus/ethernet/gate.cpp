#include <attensim/bus/ethernet/gate.hpp>

#include <utility>

namespace attensim::ethernet {

Gate::Gate(const std::vector<Network::Slot>& schedule, int pcp) {
  for (const Network::Slot& slot : schedule) {
    const Nanoseconds from = std::exchange(cycle_, cycle_ + slot.length);
    if (std::ranges::count(slot.open, pcp) == 0) continue;
    open_time_ += slot.length;
    if (windows_.empty() || windows_.back().to != from) windows_.push_back({from, from});
    windows_.back().to = cycle_;
  }
  if (windows_.size() > 1 && windows_.front().from == 0 && windows_.back().to == cycle_) {
    windows_.back().to += windows_.front().to;
    windows_.erase(windows_.begin());
  }
}

bool Gate::overlaps(const Gate& other) const {
  return is_always_open() ? other.is_always_open() || other.open_time_ > 0
                          : std::ranges::any_of(windows_, [&](const Window& window) {
                              return other.open_between(window.from, window.to) > 0;
                            });
}

Nanoseconds Gate::next_room(Nanoseconds time, Nanoseconds length) const {
  if (is_always_open() || time >= never) return time;
  const Nanoseconds this_cycle = time - time % cycle_;
  for (const Nanoseconds base : {this_cycle - cycle_, this_cycle, this_cycle + cycle_}) {
    for (auto window = std::ranges::upper_bound(windows_, time - base, {}, &Window::to); window != windows_.end();
         ++window) {
      const Nanoseconds start = std::max(time, base + window->from);
      if (start + length <= base + window->to) return start;
    }
  }
  return never;
}

Nanoseconds Gate::open_until(Nanoseconds time) const {
  const Nanoseconds phase = time % cycle_;
  Nanoseconds open = time / cycle_ * open_time_;
  for (const auto& [from, to] : windows_)
    open += std::clamp(phase, from, to) - from + std::clamp<Nanoseconds>(to - cycle_, 0, phase);
  return open;
}

Nanoseconds Gate::after_open(Nanoseconds from, Nanoseconds span) const {
  if (is_always_open() || span == 0) return from + span;
  if (open_time_ == 0 || span / open_time_ > never / 2 / cycle_) return never;
  const std::int64_t whole_cycles = (span - 1) / open_time_;
  Nanoseconds left = span - whole_cycles * open_time_;
  const Nanoseconds time = from + whole_cycles * cycle_;
  for (Nanoseconds base = time - time % cycle_ - cycle_;; base += cycle_) {
    for (const Window& window : windows_) {
      const Nanoseconds start = std::max(time, base + window.from);
      if (start + left <= base + window.to) return start + left;
      left -= std::max<Nanoseconds>(base + window.to - start, 0);
    }
  }
}

std::vector<Nanoseconds> Gate::pauses(Nanoseconds length) const {
  if (is_always_open()) return {};
  std::vector<Window> usable = windows_;
  std::erase_if(usable, [&](const Window& window) { return window.to - window.from < length; });
  if (usable.empty()) return {cycle_};
  std::vector<Nanoseconds> found;
  found.reserve(usable.size());
  for (Nanoseconds closed = usable.back().to - cycle_; const Window& window : usable)
    found.push_back(window.from - std::exchange(closed, window.to) + length);
  return found;
}

}  // namespace attensim::ethernet
