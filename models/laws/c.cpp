// The user's own C file. Compiling and running it takes files and processes, so the program hands ControlLoop that law.

#include <attensim/laws/given_kind.hpp>

namespace attensim {
namespace {

class CKind final : public GivenKind {
 public:
  CKind() : GivenKind(LawTraits::Pace::own) {}

  [[nodiscard]] std::string_view settings_key(std::string_view /*name*/) const override { return "source"; }

  [[nodiscard]] std::unique_ptr<Law> make(const LawConfig& /*law*/, const LawContext& /*context*/) const override {
    throw std::invalid_argument("only a scenario has 'law: c'; in a program of your own, use register_law()");
  }
  [[nodiscard]] Work worst_work(const LawConfig& /*law*/) const override { return {}; }
  [[nodiscard]] bool is_exported() const override { return false; }
  [[nodiscard]] bool has_source() const override { return true; }

 private:
  void check(LawConfig& /*law*/) const override {}
};

}  // namespace

std::unique_ptr<LawKind> c_kind() { return std::make_unique<CKind>(); }

}  // namespace attensim
