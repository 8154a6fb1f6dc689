#include <attensim/io/errors.hpp>
#include <attensim/laws/law_kind.hpp>
#include <attensim/target/emulated_core.hpp>
#include <attensim/target/emulated_law.hpp>

#include <algorithm>
#include <cstring>

namespace attensim {
namespace {

/// As in templates/mailbox.c.in. The sample, the reference, the held input and the new input follow it.
struct MailboxHeader {
  std::int64_t sample_time, granted, allowance, solve_charge;
  std::int64_t status, interval, rate;
  std::int64_t solves, iterations, states_prepared, rows_prepared, rows_checked, rows_solved, rows_iterated;
};

/// Far more than any decision takes, even in software floating point: past it the code is not going to return.
std::uint64_t cycle_limit(const LawConfig& config) {
  const Work worst = kind_of(config).worst_work(config);
  const Index m = config.model.inputs() + 1;
  const Index products = (worst.rows_iterated + worst.rows_checked + worst.iterations * m) * m +
                         worst.rows_prepared * config.model.states();
  return 10'000'000 + 1000 * products;
}

SourceFiles with_mailbox(const CExport& exported) {
  SourceFiles files = exported.controller();
  files["mailbox.c"] = exported.text().fill("mailbox.c.in");
  return files;
}

template <class Real>
class EmulatedLaw final : public Law {
 public:
  EmulatedLaw(const LawConfig& config, const LawContext& context, const std::string& core, Precision precision)
      : exported_("emulated", config, context, precision),
        reals_(Reals::Zero(2 * (config.outputs() + config.model.inputs()))),
        mailbox_(sizeof(MailboxHeader) + reals_.size() * sizeof(Real)),
        core_(core, with_mailbox(exported_), mailbox_.size(), cycle_limit(config)) {}

  const Decision& decide(const Request& request) override {
    MailboxHeader header{};
    header.sample_time = request.time;
    header.granted = request.granted;
    header.allowance = request.allowance.iterations;
    header.solve_charge = request.allowance.solve_charge;
    const Index m = request.held.size();
    const Index p = request.sample.size();
    reals_.head(p) = request.sample.cast<Real>();
    reals_.segment(p, request.reference.size()) = request.reference.cast<Real>();
    reals_.segment(2 * p, m) = request.held.cast<Real>();

    std::memcpy(mailbox_.data(), &header, sizeof header);
    std::memcpy(mailbox_.data() + sizeof header, reals_.data(), reals_.size() * sizeof(Real));
    decision_.emulated_cycles = static_cast<double>(core_.call(mailbox_));
    std::memcpy(&header, mailbox_.data(), sizeof header);
    std::memcpy(reals_.data(), mailbox_.data() + sizeof header, reals_.size() * sizeof(Real));

    const CoreLaw& law = exported_.core();
    const auto within = [](std::int64_t index, std::int64_t count) { return index >= 0 && index < count; };
    decision_.input = reals_.tail(m).template cast<double>();
    if (!within(header.status, ATTN_NOT_FINITE + 1) || !within(header.interval, std::ssize(law.intervals)) ||
        !within(header.rate, std::ssize(law.rates)) || !decision_.input.allFinite()) {
      throw RunError("the emulated code returned a decision that is out of range");
    }
    const auto small = [](std::int64_t count) { return static_cast<int>(count); };
    const attn_work work{small(header.solves),        small(header.iterations),   small(header.states_prepared),
                         small(header.rows_prepared), small(header.rows_checked), small(header.rows_solved),
                         header.rows_iterated};
    translate({static_cast<attn_status>(header.status), small(header.interval), small(header.rate), work},
              law.intervals, law.rates, decision_);
    return decision_;
  }

 private:
  using Reals = Eigen::Matrix<Real, Eigen::Dynamic, 1>;

  CExport exported_;
  Reals reals_;
  std::vector<std::byte> mailbox_;
  EmulatedCore core_;
  Decision decision_;
};

}  // namespace

std::unique_ptr<Law> make_emulated_law(const LawConfig& config, const LawContext& context, const std::string& core,
                                       Precision precision) {
  if (precision == Precision::float32) return std::make_unique<EmulatedLaw<float>>(config, context, core, precision);
  return std::make_unique<EmulatedLaw<double>>(config, context, core, precision);
}

}  // namespace attensim
