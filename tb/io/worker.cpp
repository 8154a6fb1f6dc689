#include <attensim/io/errors.hpp>
#include <attensim/io/progress.hpp>
#include <attensim/io/worker.hpp>

#include <fmt/format.h>
#include <sys/socket.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <utility>

namespace attensim {

Worker::Worker(const CommandLine& command, std::string subject, Nanoseconds patience)
    : subject_(std::move(subject)), patience_(patience) {
  const std::array<int, 2> ends = open_channel();
  const std::optional<pid_t> process = start_worker(command, ends[1], worker_descriptor);
  ::close(ends[1]);
  if (!process) {
    ::close(ends[0]);
    throw RunError(fmt::format("{} needs {}, which is missing", subject_, command.front()));
  }
  channel_ = ends[0];
  process_ = *process;
}

Worker::~Worker() {
  constexpr int grace_milliseconds = 1000;
  if (process_ != 0) {
    ::shutdown(channel_, SHUT_WR);  // at which it ends by itself, and flushes what it has printed
    receive_note(channel_, answer_, grace_milliseconds);
    try {
      stop();
    } catch (const RunError&) {  // someone else has waited for it
    }
  }
  ::close(channel_);
}

int Worker::stop() {
  ::kill(process_, SIGKILL);  // one that is already ending keeps its own status
  return wait_for_process(std::exchange(process_, 0));
}

const Note& Worker::ask(const Note& question, Nanoseconds more_patience) {
  constexpr int by_signal = 128;
  if (process_ == 0) throw RunError(subject_ + " has ended");
  send_note(channel_, question);
  const Nanoseconds patience = patience_ + more_patience;
  const Arrival arrival = receive_note(channel_, answer_, static_cast<int>(patience / millisecond + 1));
  if (arrival == Arrival::whole) return answer_;
  const int status = stop();
  if (interrupted()) throw RunError("interrupted");
  if (arrival == Arrival::late) {
    throw RunError(fmt::format("{} did not return within {}, and may be in an endless loop; 'timeout' gives it longer",
                               subject_, format_time(patience)));
  }
  if (status > by_signal) throw RunError(fmt::format("{} crashed: {}", subject_, ::strsignal(status - by_signal)));
  throw RunError(fmt::format("{} ended its process, with status {}", subject_, status));
}

}  // namespace attensim
