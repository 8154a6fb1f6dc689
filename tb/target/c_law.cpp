#include <attensim/io/errors.hpp>
#include <attensim/io/text.hpp>
#include <attensim/io/worker.hpp>
#include <attensim/nodes/loop_format.hpp>
#include <attensim/target/c_law.hpp>
#include <attensim/target/c_text.hpp>
#include <attensim/target/emulated_core.hpp>

#include <fmt/format.h>

#include <cstring>

namespace attensim {
namespace {

/// As in templates/own_mailbox.c.in. The outputs, the references and the inputs follow it.
struct OwnMailboxHeader {
  std::int64_t starts;
  std::int64_t time;
  std::int64_t interval;
};

/// A second on a fast core.
constexpr std::uint64_t most_cycles_a_step = 400'000'000;

/// Calls the mailbox's entry in a program that is compiled for this machine.
class HostCore {
 public:
  HostCore(SourceFiles sources, const CLawSetup& setup, const CText& text) {
    sources["host.c"] = text.fill("host.c.in");
    const std::filesystem::path program = folder_.path() / "controller";
    CommandLine command{"cc", "-O2", "-ffp-contract=off", "-o", program};
    for (const std::string& word : compile_words(sources, folder_.path(), setup.source)) command.push_back(word);
    const std::optional<ProcessResult> result = run_process(command);
    if (!result)
      throw RunError("'law: c' needs a C compiler named cc, which is missing; 'apt install gcc' installs one");
    pass_on_diagnostics(setup.source, *result);
    worker_.emplace(CommandLine{program}, "the controller in " + setup.source.filename().string(), setup.patience);
  }

  std::uint64_t call(std::span<std::byte> mailbox) {
    question_.body.clear();
    question_.append(std::span<const std::byte>(mailbox));
    worker_->ask(question_).body.copy(reinterpret_cast<char*>(mailbox.data()), mailbox.size());
    return 0;
  }

 private:
  TemporaryFolder folder_;
  std::optional<Worker> worker_;
  Note question_;
};

template <class Real>
class CLaw final : public Law {
 public:
  CLaw(const LawConfig& config, const CLawSetup& setup)
      : name_(setup.source.filename()),
        period_(config.intervals.front()),
        reals_(Reals::Zero(2 * config.outputs() + config.model.inputs())),
        mailbox_(sizeof(OwnMailboxHeader) + reals_.size() * sizeof(Real)) {
    const CText text("own", setup.precision);
    const std::map<std::string, std::string> sizes{{"outputs", std::to_string(config.outputs())},
                                                   {"inputs", std::to_string(config.model.inputs())}};
    const SourceFiles sources{{"attensim_controller.h", text.fill("attensim_controller.h.in", sizes)},
                              {"mailbox.c", text.fill("own_mailbox.c.in")}};
    if (setup.core.empty()) {
      host_.emplace(sources, setup, text);
    } else {
      emulated_.emplace(setup.core, sources, mailbox_.size(), most_cycles_a_step, setup.source);
    }
    call({.starts = 1, .time = 0, .interval = 0});
  }

  const Decision& decide(const Request& request) override {
    reals_.head(2 * request.sample.size()) << request.sample.cast<Real>(), request.reference.cast<Real>();
    const Nanoseconds interval = call({.starts = 0, .time = request.time, .interval = 0});
    decision_.input = reals_.tail(request.held.size()).template cast<double>();
    decision_.interval = interval != 0 ? interval : period_;
    if (!decision_.input.allFinite())
      throw RunError(fmt::format("the controller in {} gave an input that is not finite", name_));
    if (interval != 0 && (interval < microsecond || interval > longest_interval)) {
      throw RunError(
          fmt::format("the controller in {} returned {} ns to its next sample, which must be 0, or from 1 us to 24 h",
                      name_, interval));
    }
    return decision_;
  }

 private:
  using Reals = Eigen::Matrix<Real, Eigen::Dynamic, 1>;

  Nanoseconds call(OwnMailboxHeader header) {
    std::memcpy(mailbox_.data(), &header, sizeof header);
    std::memcpy(mailbox_.data() + sizeof header, reals_.data(), reals_.size() * sizeof(Real));
    decision_.emulated_cycles = static_cast<double>(host_ ? host_->call(mailbox_) : emulated_->call(mailbox_));
    std::memcpy(&header, mailbox_.data(), sizeof header);
    std::memcpy(reals_.data(), mailbox_.data() + sizeof header, reals_.size() * sizeof(Real));
    return header.interval;
  }

  std::string name_;
  Nanoseconds period_;
  Reals reals_;  ///< the inputs stay from one step to the next
  std::vector<std::byte> mailbox_;
  std::optional<HostCore> host_;
  std::optional<EmulatedCore> emulated_;
  Decision decision_;
};

}  // namespace

std::unique_ptr<Law> make_c_law(const LawConfig& config, const CLawSetup& setup) {
  if (setup.precision == Precision::float32) return std::make_unique<CLaw<float>>(config, setup);
  return std::make_unique<CLaw<double>>(config, setup);
}

}  // namespace attensim
