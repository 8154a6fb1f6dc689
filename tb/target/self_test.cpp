#include <attensim/control/attention_law.hpp>
#include <attensim/control/discretise.hpp>
#include <attensim/core/random.hpp>
#include <attensim/target/c_export.hpp>

#include <attn_dense.h>
#include <fmt/format.h>

extern "C" attn_decision attensim_decide_in_float(const int* sizes, const float* scalars, const float* const* tables,
                                                  const float* sample, const float* held, int granted, int allowance,
                                                  float* memory, int* ints, float* u);

namespace attensim {
namespace {

/// What the exported code decides, computed by the same source in the same precision.
attn_decision decide_as_exported(const CExport& exported, const Request& request, int allowance, Vector& u) {
  const attn_law& law = exported.tables().law();
  const std::size_t reals = exported.memory_bytes() / exported.real_bytes();
  std::vector<int> ints(ATTN_DENSE_INTS(law.inputs));
  if (exported.real_bytes() == sizeof(double)) {
    std::vector<double> memory(reals);
    attn_dense dense{memory.data() + exported.tables().workspace_size(), ints.data()};
    const attn_request asked{request.sample.data(), request.held.data(), request.granted, allowance, 0};
    return attn_decide(&law, {&dense, attn_dense_solve}, &asked, memory.data(), u.data());
  }

  std::vector<Eigen::MatrixXf> tables;

  for (const auto& [name, table] : exported.tables().named()) tables.emplace_back(table->cast<float>());
  std::vector<const float*> pointers(tables.size());
  std::ranges::transform(tables, pointers.begin(), [](const Eigen::MatrixXf& table) { return table.data(); });
  const std::array sizes{
      law.states, law.inputs, law.faces, law.intervals, law.rates, law.anytime, static_cast<int>(law.selection)};
  const Eigen::Vector3f scalars = Eigen::Vector3d(law.beta, law.rounding, law.rest_level).cast<float>();
  const Eigen::VectorXf sample = request.sample.cast<float>();
  const Eigen::VectorXf held = request.held.cast<float>();
  Eigen::VectorXf input(law.inputs);
  std::vector<float> memory(reals);
  const attn_decision decision =
      attensim_decide_in_float(sizes.data(), scalars.data(), pointers.data(), sample.data(), held.data(),
                               request.granted, allowance, memory.data(), ints.data(), input.data());
  u = input.cast<double>();
  return decision;
}

}  // namespace

std::string CExport::self_test() const {
  constexpr int trajectories = 8;
  constexpr int steps = 4;
  RandomStream random(1, "self-test");
  std::string records;
  for (int trajectory = 0; trajectory < trajectories; ++trajectory) {
    // The first is at rest, and the others range over many magnitudes.
    Request request{Vector::Zero(config_.model.states()), Vector::Zero(config_.model.inputs())};
    for (double& entry : request.sample) entry = trajectory == 0 ? 0 : std::pow(10.0, 2 - trajectory) * random.normal();
    for (int step = 0; step < (trajectory == 0 ? 1 : steps); ++step) {
      request.granted = static_cast<int>(random.between(0, std::ssize(config_.intervals) - 1));
      Vector u(request.held.size());
      const attn_decision decision = decide_as_exported(*this, request, iteration_limit(config_), u);
      records += fmt::format("    {{{{{}}},\n     {{{}}}, {}, {}, {}, {}, {{{}}}, {}}},\n", literals(request.sample),
                             literals(request.held), request.granted, static_cast<int>(decision.status),
                             decision.interval, decision.rate, literals(u), literal(1e-3 * norm_inf(u)));
      const Hold hold = discretise(config_.model, to_seconds(config_.intervals[decision.interval] - context_.delay));
      const Hold lead = discretise(config_.model, to_seconds(context_.delay));
      request.sample = hold.F * Vector(lead.F * request.sample + lead.G * request.held) + hold.G * u;
      request.held = u;
      if (!(norm_inf(request.sample) < 1e20)) break;
    }
  }
  return fill("selftest.c.in", {{"records", records}});
}

}  // namespace attensim
