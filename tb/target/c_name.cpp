#include <attensim/io/text.hpp>
#include <attensim/target/c_name.hpp>

#include <algorithm>
#include <cctype>

namespace attensim {

std::string c_name(std::string loop) {
  std::ranges::replace_if(
      loop, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
  const bool usable = !loop.empty() && std::isalpha(static_cast<unsigned char>(loop.front())) != 0 &&
                      !lowercase(loop).starts_with("attn");
  return usable ? loop : "loop_" + loop;
}

}  // namespace attensim
