#pragma once

#include <attensim/control/assessment.hpp>
#include <attensim/laws/robustness.hpp>

#include <filesystem>

namespace attensim {

struct DesignedLaw {
  LawConfig law;
  Certificate certificate;
};

/// Designs each distinct controller once. Processes that are given the same folder share their designs through it.
class DesignStore {
 public:
  /// The folder must exist, and hold nothing from another version of the program.
  void share_through(std::filesystem::path folder) { folder_ = std::move(folder); }

  /// `design` must depend on nothing but the other arguments.
  DesignedLaw law(const LawConfig& law, const DesignGoals& goals, double required_gain,
                  const std::function<DesignedLaw()>& design);
  Robustness robustness(const LawConfig& law, const Certificate& certificate, const LawContext& context,
                        Nanoseconds guard_period);
  std::optional<Assessment> assessment(const LawConfig& law, const DesignGoals& goals, const LoopTiming& timing);

 private:
  const std::string& find(const std::string& key, const std::function<std::string()>& make);

  std::filesystem::path folder_;
  std::map<std::string, std::string> known_;
};

/// A folder for a DesignStore, which is empty at first and gone at the end.
class SharedDesigns {
 public:
  explicit SharedDesigns(const std::filesystem::path& parent);
  ~SharedDesigns();
  SharedDesigns(const SharedDesigns&) = delete;
  SharedDesigns& operator=(const SharedDesigns&) = delete;

  static std::filesystem::path folder_in(const std::filesystem::path& parent) { return parent / ".designs"; }

 private:
  std::filesystem::path folder_;
};

}  // namespace attensim
