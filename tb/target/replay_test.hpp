#pragma once

#include <attensim/target/c_text.hpp>

namespace attensim {

/// A self-test that takes a controller through a recorded run, for one whose inputs are a matter of arithmetic alone.
std::string replay_test(const CText& text, LawConfig law, const LawContext& context, Precision precision);

}  // namespace attensim
