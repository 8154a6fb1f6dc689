#pragma once

#include <tlm>

#include <cstring>
#include <span>

namespace attensim {

/// Empty if every byte is enabled.
inline std::span<const unsigned char> byte_enables_of(const tlm::tlm_generic_payload& payload) {
  return {payload.get_byte_enable_ptr(),
          payload.get_byte_enable_ptr() == nullptr ? 0 : payload.get_byte_enable_length()};
}

/// Leaves the disabled bytes of `to` as they are. Enables that are shorter than the data repeat.
inline void copy_enabled(void* to, const void* from, std::size_t size, std::span<const unsigned char> enables) {
  if (enables.empty()) {
    std::memcpy(to, from, size);
    return;
  }
  for (std::size_t i = 0; i < size; ++i) {
    if (enables[i % enables.size()] != TLM_BYTE_DISABLED)
      static_cast<unsigned char*>(to)[i] = static_cast<const unsigned char*>(from)[i];
  }
}

}  // namespace attensim
