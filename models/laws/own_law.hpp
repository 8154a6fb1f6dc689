#pragma once

#include <attensim/control/law.hpp>

#include <functional>

namespace attensim {

/// A key that a law adds under a scenario's `controller`. Its value comes in LawConfig::settings.
struct Setting {
  enum class Size { one, states, inputs, any };
  enum class Form {
    numbers,
    time,   ///< it is kept in seconds
    output  ///< a name, which is kept as an index
  };

  std::string name;
  std::string help;
  Size rows = Size::one;
  Size columns = Size::one;
  Matrix fallback{};  ///< the value where the key is left out; empty if it is needed
  Form form = Form::numbers;
  bool is_optional = false;  ///< it may stay empty
};

/// A control law of your own. It promises nothing, so only a run judges it.
struct OwnLaw {
  std::vector<Setting> settings{};
  /// Called for each loop that has this law. The configuration has the model, the intervals and every setting.
  std::function<std::unique_ptr<Law>(const LawConfig&, const LawContext&)> make{};
  /// The most that any decision reports in Decision::work, for the bound on `latency: counted`.
  Work worst_work{};
};

/// Makes the law known by this name, to ControlLoop and to scenarios that are loaded afterwards. Throws
/// std::invalid_argument if the name is taken.
void register_law(const std::string& name, OwnLaw law);

}  // namespace attensim
