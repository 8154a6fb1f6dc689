#pragma once

#include <attensim/core/registry.hpp>
#include <attensim/scenario/scenario.hpp>

// The words that stand for enumerators, for reading and for writing.
namespace attensim::keywords {

inline const Registry<Integration> integrators{{"exact", Integration::exact}, {"rk4", Integration::rk4}};
inline const Registry<Encoding> encodings{{"float32", Encoding::float32}, {"float64", Encoding::float64}};
inline const Registry<Compensation> compensations{{"predict", Compensation::predict}, {"none", Compensation::none}};
inline const Registry<Trigger> triggers{{"sensor", Trigger::sensor}, {"timer", Trigger::timer}};
inline const Registry<Stuffing> stuffings{{"exact", Stuffing::exact}, {"worst_case", Stuffing::worst_case}};
inline const Registry<Arbitration> arbitrations{{"fixed_priority", Arbitration::fixed_priority},
                                                {"round_robin", Arbitration::round_robin}};
inline const Registry<MissPolicy> miss_policies{
    {"continue", MissPolicy::run_on}, {"abort", MissPolicy::abort}, {"skip_next", MissPolicy::skip_next}};
inline const Registry<Locking> lockings{
    {"none", Locking::none}, {"inheritance", Locking::inheritance}, {"ceiling", Locking::ceiling}};
inline const Registry<BusNode::Queue> node_queues{{"priority", BusNode::Queue::priority},
                                                  {"fifo", BusNode::Queue::fifo}};
inline const Registry<Latency::Kind> latencies{
    {"counted", Latency::Kind::counted}, {"measured", Latency::Kind::measured}, {"emulated", Latency::Kind::emulated}};
inline const Registry<Method> methods{{"paper", Method::paper}, {"sampled", Method::sampled}};
inline const Registry<Precision> precisions{{"float", Precision::float32}, {"double", Precision::float64}};
inline const Registry<Grants::Kind> grants{{"uniform", Grants::Kind::uniform}, {"scheduler", Grants::Kind::scheduler}};

/// Each core's usual clock.
inline const Registry<double> cores{{"generic", 1e9}, {"cortex-m4f", 168e6}, {"cortex-m7", 400e6}};

}  // namespace attensim::keywords
