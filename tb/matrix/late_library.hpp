#pragma once

#include <attensim/io/quantity.hpp>

#include <dlfcn.h>

#include <string>

namespace attensim {

/// A shared library that is loaded on first use. libmatio and libzip bring dozens more, which would slow every start.
class LateLibrary {
 public:
  LateLibrary(const char* file, const char* purpose, const char* package)
      : handle_(::dlopen(file, RTLD_LAZY)),
        advice_(std::string("reading ") + purpose + " needs " + file + "; install it with 'apt install " + package +
                "'") {}

  /// Throws ValueError if it is not there.
  template <class Function>
  Function* function(const char* name) const {
    void* symbol = handle_ != nullptr ? ::dlsym(handle_, name) : nullptr;
    if (symbol == nullptr) throw ValueError(advice_);
    return reinterpret_cast<Function*>(symbol);
  }

 private:
  void* handle_;
  std::string advice_;
};

}  // namespace attensim
