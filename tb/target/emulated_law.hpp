#pragma once

#include <attensim/control/law_traits.hpp>

namespace attensim {

/// A law whose every decision is computed by its exported code, on an emulated core.
std::unique_ptr<Law> make_emulated_law(const LawConfig& config, const LawContext& context, const std::string& core,
                                       Precision precision);

}  // namespace attensim
