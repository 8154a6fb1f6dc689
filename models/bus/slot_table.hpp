#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace attensim {

/// A name that is in only one of a table of slots and the list of a bus's senders.
struct SlotFault {
  std::string_view name;
  std::optional<std::size_t> slot;  ///< where the table names no sender; empty if `name` is a sender without a slot
};

/// The first fault, with the table's own first. An empty name is an idle slot.
std::optional<SlotFault> find_slot_fault(std::span<const std::string> slots, std::span<const std::string_view> senders);

}  // namespace attensim
