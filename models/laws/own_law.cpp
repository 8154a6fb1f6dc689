#include <attensim/laws/law_kind.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace attensim {
namespace {

/// Refuses decisions that the loop's messages cannot carry.
class CheckedLaw final : public Law {
 public:
  CheckedLaw(std::unique_ptr<Law> law, LawConfig config) : law_(std::move(law)), config_(std::move(config)) {
    if (!law_) throw std::invalid_argument(fmt::format("law {} made no controller", config_.name));
  }

  const Decision& decide(const Request& request) override {
    decision_ = law_->decide(request);
    if (decision_.interval == 0) decision_.interval = config_.intervals.front();
    if (decision_.input.size() != config_.model.inputs() || !decision_.input.allFinite())
      throw std::runtime_error(fmt::format("law {} must give one finite number for each input", config_.name));
    if (std::ranges::count(config_.intervals, decision_.interval) == 0) {
      throw std::runtime_error(fmt::format("law {} chose {}, which is not one of its intervals", config_.name,
                                           format_time(decision_.interval)));
    }
    return decision_;
  }

 private:
  std::unique_ptr<Law> law_;
  LawConfig config_;
  Decision decision_;
};

class OwnKind final : public LawKind {
 public:
  explicit OwnKind(OwnLaw law) : LawKind({.promise = LawTraits::Promise::nothing}), own_(std::move(law)) {}

  [[nodiscard]] std::span<const Setting> settings() const override { return own_.settings; }

  [[nodiscard]] LawConfig design(LawConfig law, const DesignGoals& /*goals*/) const override {
    if (law.intervals.empty()) throw std::invalid_argument(fmt::format("law {} needs 'intervals'", law.name));
    complete_settings(law);
    // The traces then show the largest state as V.
    if (law.P.size() == 0) law.P = Matrix::Identity(law.model.states(), law.model.states());
    return law;
  }

  [[nodiscard]] bool is_complete(const LawConfig& law) const override {
    return !law.intervals.empty() && has_settings(law);
  }

  [[nodiscard]] std::unique_ptr<Law> make(const LawConfig& law, const LawContext& context) const override {
    return std::make_unique<CheckedLaw>(own_.make(law, context), law);
  }

  [[nodiscard]] bool is_exported() const override { return false; }

  [[nodiscard]] Work worst_work(const LawConfig& /*law*/) const override { return own_.worst_work; }

 private:
  OwnLaw own_;
};

/// Names go into files and traces as they are.
bool is_plain_name(const std::string& name) {
  constexpr std::size_t longest = 128;
  return !name.empty() && name.size() <= longest &&
         name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string::npos;
}

}  // namespace

void register_law(const std::string& name, OwnLaw law) {
  if (!is_plain_name(name) || !std::ranges::all_of(law.settings, is_plain_name, &Setting::name))
    throw std::invalid_argument("a law and its settings are named with up to 128 of a-z, 0-9 and _");
  if (!law.make) throw std::invalid_argument(fmt::format("law {} needs a 'make'", name));
  add_kind(name, std::make_unique<OwnKind>(std::move(law)));
}

}  // namespace attensim
