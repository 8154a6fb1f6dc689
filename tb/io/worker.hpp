#pragma once

#include <attensim/core/time.hpp>
#include <attensim/io/channel.hpp>
#include <attensim/io/subprocess.hpp>

namespace attensim {

/// A program that runs code which may crash or hang, and answers notes. What it prints goes to standard error.
class Worker {
 public:
  /// `subject` names that code in messages. `patience` is by the host's clock, for each answer.
  Worker(const CommandLine& command, std::string subject, Nanoseconds patience);
  ~Worker();
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  /// The answer is valid until the next. Throws RunError if none comes.
  const Note& ask(const Note& question, Nanoseconds more_patience = 0);

 private:
  int stop();

  std::string subject_;
  Nanoseconds patience_;
  int channel_ = -1;
  pid_t process_ = 0;
  Note answer_;
};

}  // namespace attensim
