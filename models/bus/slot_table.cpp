#include <attensim/bus/slot_table.hpp>

#include <set>

namespace attensim {

std::optional<SlotFault> find_slot_fault(std::span<const std::string> slots,
                                         std::span<const std::string_view> senders) {
  const std::set<std::string_view> known(senders.begin(), senders.end());
  for (std::size_t slot = 0; slot < slots.size(); ++slot) {
    if (!slots[slot].empty() && !known.contains(slots[slot])) return SlotFault{slots[slot], slot};
  }
  const std::set<std::string_view> served(slots.begin(), slots.end());
  for (const std::string_view sender : senders) {
    if (!served.contains(sender)) return SlotFault{sender, std::nullopt};
  }
  return std::nullopt;
}

}  // namespace attensim
