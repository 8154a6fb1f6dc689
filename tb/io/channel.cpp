#include <attensim/io/channel.hpp>

#include <poll.h>
#include <sys/socket.h>

#include <cerrno>

namespace attensim {
namespace {

Arrival receive_bytes(int descriptor, void* into, std::size_t size, int milliseconds) {
  for (auto* next = static_cast<char*>(into); size > 0;) {
    pollfd waiting{descriptor, POLLIN, 0};
    const int ready = milliseconds < 0 ? 1 : ::poll(&waiting, 1, milliseconds);
    if (ready == 0) return Arrival::late;
    const ssize_t count = ready < 0 ? -1 : ::recv(descriptor, next, size, 0);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return Arrival::closed;
    next += count;
    size -= count;
  }
  return Arrival::whole;
}

}  // namespace

void send_note(int descriptor, const Note& note) {
  const Note::Header header{static_cast<std::uint32_t>(note.kind), static_cast<std::uint32_t>(note.body.size())};
  const std::string bytes = std::string(reinterpret_cast<const char*>(&header), sizeof header) + note.body;
  for (std::size_t sent = 0; sent < bytes.size();) {
    const ssize_t count = ::send(descriptor, bytes.data() + sent, bytes.size() - sent, MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) return;
    if (count > 0) sent += count;
  }
}

Arrival receive_note(int descriptor, Note& note, int milliseconds) {
  constexpr std::uint32_t largest = 64U << 20U;
  Note::Header header{};
  if (const Arrival arrival = receive_bytes(descriptor, &header, sizeof header, milliseconds);
      arrival != Arrival::whole)
    return arrival;
  if (header.size > largest) return Arrival::closed;
  note.kind = static_cast<char>(header.kind);
  note.body.resize(header.size);
  return receive_bytes(descriptor, note.body.data(), header.size, milliseconds);
}

}  // namespace attensim
