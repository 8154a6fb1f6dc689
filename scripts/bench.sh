#!/usr/bin/env bash
# Times attensim beside its peers and prints the ratios. Arguments go to Google Benchmark: --benchmark_filter=reactor
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh build test bench
scripts/build.sh release attensim_bench -DATTENSIM_TESTS=ON -DATTENSIM_BENCHMARKS=ON
build/bin/attensim_bench "$@"
