#pragma once

namespace attensim {

/// Process-wide settings for a program that runs scenarios. Call it first.
void prepare_process();

}  // namespace attensim
