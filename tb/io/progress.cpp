#include <attensim/io/progress.hpp>

#include <fmt/format.h>
#include <unistd.h>

#include <csignal>

namespace attensim {
namespace {

volatile std::sig_atomic_t interrupt_flag = 0;

}  // namespace

ProgressBar::ProgressBar()
    : enabled_(::isatty(STDERR_FILENO) != 0),
      next_draw_(std::chrono::steady_clock::now() + std::chrono::milliseconds(300)) {}

ProgressBar::~ProgressBar() {
  if (drawn_) std::fputs("\r\x1B[K", stderr);
}

void ProgressBar::show(double share, const std::string& detail) {
  constexpr int width = 30;
  const auto present = std::chrono::steady_clock::now();
  if (!enabled_ || present < next_draw_) return;
  next_draw_ = present + std::chrono::milliseconds(100);
  drawn_ = true;
  fmt::print(stderr, "\r[{:<{}}] {:3.0f}%  {}\x1B[K", std::string(static_cast<std::size_t>(share * width), '#'), width,
             100 * share, detail);
}

void catch_interrupts() {
  struct sigaction action {};
  action.sa_handler = [](int) { interrupt_flag = 1; };
  action.sa_flags = static_cast<int>(SA_RESTART | SA_RESETHAND);
  for (const int number : {SIGINT, SIGTERM}) ::sigaction(number, &action, nullptr);
}

bool interrupted() { return interrupt_flag != 0; }

}  // namespace attensim
