// The signatures are those of the FMI standard, versions 2.0 and 3.0.

#include "instance.hpp"

#include <attensim/io/text.hpp>

#include <dlfcn.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cstdarg>
#include <deque>
#include <set>

namespace attensim::fmi {
namespace {

enum Status { fine, warned, discarded, erred, fatal };

std::deque<std::string>& latest_messages() {
  static std::deque<std::string> messages;
  return messages;
}

void log_third(void* /*environment*/, int /*status*/, const char* /*category*/, const char* message) {
  constexpr std::size_t kept = 3;
  std::string text(trimmed(std::string_view(message != nullptr ? message : "").substr(0, 500)));
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter < ' '; }, ' ');
  latest_messages().push_back(std::move(text));
  if (latest_messages().size() > kept) latest_messages().pop_front();
}

void log_second(void* environment, const char* /*instance*/, int status, const char* category, const char* format,
                ...) {
  std::array<char, 512> text{};
  va_list arguments;
  va_start(arguments, format);
  if (format != nullptr) std::vsnprintf(text.data(), text.size(), format, arguments);
  va_end(arguments);
  log_third(environment, status, category, text.data());
}

std::string its_words() {
  return latest_messages().empty() ? "" : fmt::format(". It said: {}", fmt::join(latest_messages(), " / "));
}

std::string as_uri(const std::filesystem::path& path) {
  std::string uri = "file://";
  for (const unsigned char letter : path.string()) {
    const bool is_plain = std::isalnum(letter) != 0 ||
                          std::string_view("/-._~").find(static_cast<char>(letter)) != std::string_view::npos;
    uri += is_plain ? std::string(1, static_cast<char>(letter)) : fmt::format("%{:02X}", letter);
  }
  return uri;
}

#ifdef __aarch64__
constexpr std::array own_platforms{"aarch64-linux", "linux64"};
#else
constexpr std::array own_platforms{"x86_64-linux", "linux64"};
#endif

/// Some FMUs misname their library, so the only one there will do too.
std::filesystem::path find_library(const std::filesystem::path& binaries, const std::string& name) {
  std::error_code absent;
  for (const char* platform : own_platforms) {
    if (std::filesystem::exists(binaries / platform / (name + ".so"))) return binaries / platform / (name + ".so");
    std::vector<std::filesystem::path> libraries;
    for (const auto& entry : std::filesystem::directory_iterator(binaries / platform, absent)) {
      if (entry.path().extension() == ".so") libraries.push_back(entry);
    }
    if (libraries.size() == 1) return libraries.front();
    if (!absent) throw BadInput("fmu", fmt::format("its binaries/{} has no {}", platform, in_quotes(name + ".so")));
  }
  std::set<std::string> platforms;
  for (const auto& entry : std::filesystem::directory_iterator(binaries, absent))
    platforms.insert(in_quotes(entry.path().filename().string()));
  throw BadInput(
      "fmu", fmt::format("it has {}, and this platform needs one for {} or {}; export it again with that",
                         platforms.empty() ? "no binary" : fmt::format("binaries for {}", fmt::join(platforms, ", ")),
                         own_platforms[1], own_platforms[0]));
}

}  // namespace

Library::Library(const std::filesystem::path& folder, const Description& description, const std::string& name)
    : prefix_(fmt::format("fmi{}", description.version)), name_(name) {
  handle_ = ::dlopen(find_library(folder / "binaries", name).c_str(), RTLD_NOW | RTLD_LOCAL);
  if (handle_ == nullptr)
    throw BadInput("fmu", "its library cannot be loaded: " + replaced(::dlerror(), folder.string() + "/", ""));
}

void* Library::function(const std::string& name) {
  void*& found = functions_[name];
  if (found == nullptr) found = ::dlsym(handle_, (prefix_ + name).c_str());
  if (found == nullptr) found = ::dlsym(handle_, (name_ + "_" + prefix_ + name).c_str());
  if (found == nullptr) throw BadInput("fmu", fmt::format("its library has no function {}{}", prefix_, name));
  return found;
}

Instance::Instance(Library& library, const Description& description, const std::filesystem::path& folder,
                   bool exchanges)
    : library_(library), is_third_(description.version == 3) {
  constexpr const char* name = "plant";
  const char* token = description.token.c_str();
  // Some FMUs keep the pointers that they are given.
  static const std::string resources = is_third_ ? (folder / "resources/").string() : as_uri(folder / "resources");
  using Log = decltype(&log_third);
  if (!is_third_) {
    struct Callbacks {
      decltype(&log_second) log = log_second;
      void* (*allocate)(std::size_t, std::size_t) = std::calloc;
      void (*release)(void*) = std::free;
      void* step_finished = nullptr;
      void* environment = nullptr;
    };
    static const Callbacks callbacks;
    using Make = void* (*)(const char*, int, const char*, const char*, const Callbacks*, int, int);
    self_ = reinterpret_cast<Make>(library.function("Instantiate"))(name, exchanges ? 0 : 1, token, resources.c_str(),
                                                                    &callbacks, 0, 0);
  } else if (exchanges) {
    using Make = void* (*)(const char*, const char*, const char*, bool, bool, void*, Log);
    self_ = reinterpret_cast<Make>(library.function("InstantiateModelExchange"))(name, token, resources.c_str(), false,
                                                                                 false, nullptr, log_third);
  } else {
    using Make = void* (*)(const char*, const char*, const char*, bool, bool, bool, bool, const void*, std::size_t,
                           void*, Log, void*);
    self_ = reinterpret_cast<Make>(library.function("InstantiateCoSimulation"))(
        name, token, resources.c_str(), false, false, false, false, nullptr, 0, nullptr, log_third, nullptr);
  }
  if (self_ == nullptr) throw std::runtime_error("it could not be instantiated" + its_words());
}

Instance::~Instance() {
  try {
    if (!is_fatal_) reinterpret_cast<void (*)(void*)>(library_.function("FreeInstance"))(self_);
  } catch (const BadInput&) {  // it has no way to be freed
  }
}

void Instance::check(const std::string& name, int status) {
  if (status == fine || status == warned) return;
  is_fatal_ = status >= fatal;
  throw std::runtime_error(fmt::format("fmi{}{} returned the status {}{}", is_third_ ? 3 : 2, name,
                                       status == discarded ? "Discard"
                                       : status == erred   ? "Error"
                                                           : "Fatal",
                                       its_words()));
}

template <class Number>
void Instance::transfer_as(const char* verb, const Variable& variable, std::vector<double>& values) {
  const auto numbers = std::make_unique<Number[]>(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double within = std::clamp<double>(values[i], std::numeric_limits<Number>::lowest(),
                                             std::nextafter(std::numeric_limits<Number>::max(), 0));
    numbers[i] = static_cast<Number>(std::is_integral_v<Number> ? std::round(within) : within);
  }
  // FMI 2 has no use for the last argument.
  call(verb + variable.type, &variable.reference, std::size_t{1}, numbers.get(), values.size());
  std::copy_n(numbers.get(), values.size(), values.begin());
}

void Instance::transfer(const char* verb, const Variable& variable, std::vector<double>& values) {
  using Transfer = void (Instance::*)(const char*, const Variable&, std::vector<double>&);
  static const std::map<std::string, Transfer> by_type{
      {"Real", &Instance::transfer_as<double>},          {"Float64", &Instance::transfer_as<double>},
      {"Float32", &Instance::transfer_as<float>},        {"Integer", &Instance::transfer_as<int>},
      {"Boolean", &Instance::transfer_as<bool>},         {"Int8", &Instance::transfer_as<std::int8_t>},
      {"UInt8", &Instance::transfer_as<std::uint8_t>},   {"Int16", &Instance::transfer_as<std::int16_t>},
      {"UInt16", &Instance::transfer_as<std::uint16_t>}, {"Int32", &Instance::transfer_as<std::int32_t>},
      {"UInt32", &Instance::transfer_as<std::uint32_t>}, {"Int64", &Instance::transfer_as<std::int64_t>},
      {"UInt64", &Instance::transfer_as<std::uint64_t>}};
  const auto found = by_type.find(variable.type == "Boolean" && !is_third_ ? "Integer" : variable.type);
  if (found == by_type.end())
    throw BadInput("fmu", fmt::format("its variable {} is of no type that FMI has", in_quotes(variable.name)));
  (this->*found->second)(verb, variable, values);
}

void Instance::write(const Variable& variable, std::vector<double> values) { transfer("Set", variable, values); }

void Instance::write(std::span<const Element> elements, const Vector& values) {
  for (std::size_t k = 0; k < elements.size(); ++k) {
    const auto& [variable, index] = elements[k];
    std::vector<double> whole(variable->size);
    if (whole.size() > 1) transfer("Get", *variable, whole);
    whole[index] = values[static_cast<Index>(k)];
    transfer("Set", *variable, whole);
  }
}

Vector Instance::read(std::span<const Element> elements) {
  Vector values(elements.size());
  for (std::size_t k = 0; k < elements.size(); ++k) {
    std::vector<double> whole(elements[k].variable->size);
    transfer("Get", *elements[k].variable, whole);
    values[static_cast<Index>(k)] = whole[elements[k].index];
  }
  return values;
}

void Instance::initialise() {
  if (is_third_) {
    call("EnterInitializationMode", false, 0.0, 0.0, false, 0.0);
  } else {
    call("SetupExperiment", 0, 0.0, 0.0, 0, 0.0);
    call("EnterInitializationMode");
  }
  call("ExitInitializationMode");
}

bool Instance::complete_step() {
  // A zeroed int reads as true whichever of the two kinds of boolean is written to it.
  int has_event = 0;
  int ends = 0;
  call("CompletedIntegratorStep", 1, &has_event, &ends);
  if (ends != 0) throw SimulationEnded{};
  return has_event != 0;
}

Instance::Events Instance::settle_events() {
  constexpr int most_rounds = 1000;
  struct {
    int goes_on = 1;
    int ends = 0;
    int has_new_nominals = 0;
    int has_new_states = 0;
    int has_next = 0;
    double next = 0;
  } said;
  Events events;
  for (int round = 0; said.goes_on != 0; ++round) {
    if (round == most_rounds) throw std::runtime_error("an event of it does not settle in 1,000 rounds");
    said = {.goes_on = 0};
    if (is_third_) {
      call("UpdateDiscreteStates", &said.goes_on, &said.ends, &said.has_new_nominals, &said.has_new_states,
           &said.has_next, &said.next);
    } else {
      call("NewDiscreteStates", &said);
    }
    if (said.ends != 0) throw SimulationEnded{};
    events = {events.moved_states || said.has_new_states != 0,
              said.has_next != 0 ? std::optional(said.next) : std::nullopt};
  }
  call("EnterContinuousTimeMode");
  return events;
}

void Instance::step(double seconds, double length) {
  constexpr int has_terminated = 3;  // of FMI 2's kinds of status
  int ends = 0;
  int unused = 0;
  double reached = 0;
  const int status = is_third_ ? status_of("DoStep", seconds, length, true, &unused, &ends, &unused, &reached)
                               : status_of("DoStep", seconds, length, 1);
  if (!is_third_ && status == discarded) status_of("GetBooleanStatus", has_terminated, &ends);
  if (ends != 0) throw SimulationEnded{};
  check("DoStep", status);
}

}  // namespace attensim::fmi
