#pragma once

#include <attensim/control/law_tables.hpp>
#include <attensim/lp/solver.hpp>

namespace attensim {

/// MAC and AAC: the C core's search, on any solver.
class AttentionLaw final : public Law {
 public:
  AttentionLaw(const DecayLaw& config, const LawContext& context, std::unique_ptr<lp::Solver> solver);

  const Decision& decide(const Request& request) override;

 private:
  LawTables tables_;
  std::unique_ptr<lp::Solver> solver_;
  attn_solver handle_;
  int iteration_limit_;
  std::vector<double> workspace_;
  Decision decision_;
};

lp::Shape program_shape(const DecayLaw& config);
CoreLaw attention_core(const DecayLaw& config, const LawContext& context, Precision precision);

/// No decision takes more of any kind of work.
Work worst_attention_work(const DecayLaw& config);

/// The configured limit, or one that leaves ordinary decisions ample room.
int iteration_limit(const DecayLaw& config);

}  // namespace attensim
