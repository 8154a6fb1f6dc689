#pragma once

#include <attensim/control/linear_system.hpp>

#include <map>
#include <optional>
#include <span>

#include "description.hpp"

namespace attensim::fmi {

/// The FMU has asked for that.
struct SimulationEnded {};

/// An FMU's library, loaded for good.
class Library {
 public:
  Library(const std::filesystem::path& folder, const Description& description, const std::string& name);

  /// By its name without fmi2 or fmi3.
  void* function(const std::string& name);

 private:
  void* handle_ = nullptr;
  std::string prefix_;
  std::string name_;
  std::map<std::string, void*> functions_;
};

/// One instance, behind what FMI 2 and 3 have in common. An error status is a std::runtime_error with the FMU's
/// messages.
class Instance {
 public:
  struct Events {
    bool moved_states = false;
    std::optional<double> next{};
  };

  Instance(Library& library, const Description& description, const std::filesystem::path& folder, bool exchanges);
  ~Instance();
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;

  void write(const Variable& variable, std::vector<double> values);
  void write(std::span<const Element> elements, const Vector& values);
  Vector read(std::span<const Element> elements);

  void initialise();

  // Model exchange.
  void set_time(double seconds) { call("SetTime", seconds); }
  void set_states(const Vector& x) { call("SetContinuousStates", x.data(), count_of(x)); }
  void get_states(Vector& x) { call("GetContinuousStates", x.data(), count_of(x)); }
  void get_rates(Vector& dx) {
    call(is_third_ ? "GetContinuousStateDerivatives" : "GetDerivatives", dx.data(), count_of(dx));
  }
  void get_indicators(Vector& z) { call("GetEventIndicators", z.data(), count_of(z)); }
  /// Returns whether an event is due.
  bool complete_step();
  void enter_events() { call("EnterEventMode"); }
  /// Until nothing changes any more. Time can then go on.
  Events settle_events();

  // Co-simulation.
  void step(double seconds, double length);

 private:
  static std::size_t count_of(const Vector& values) { return values.size(); }

  template <class... Arguments>
  int status_of(const std::string& name, Arguments... arguments) {
    return reinterpret_cast<int (*)(void*, Arguments...)>(library_.function(name))(self_, arguments...);
  }
  template <class... Arguments>
  void call(const std::string& name, Arguments... arguments) {
    check(name, status_of(name, arguments...));
  }
  void check(const std::string& name, int status);
  void transfer(const char* verb, const Variable& variable, std::vector<double>& values);
  template <class Number>
  void transfer_as(const char* verb, const Variable& variable, std::vector<double>& values);

  Library& library_;
  bool is_third_;
  bool is_fatal_ = false;
  void* self_ = nullptr;
};

}  // namespace attensim::fmi
