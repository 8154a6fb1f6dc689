#!/usr/bin/env bash
# Fuzzes the parsers with libFuzzer and the sanitizers: fuzz.sh [SECONDS]. What it finds is left in build-fuzz.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh build test fuzz
flags="-O1 -g1 -fsanitize=fuzzer-no-link"
cmake --preset sanitize -B build-fuzz --log-level=WARNING -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ \
  -DCMAKE_CXX_FLAGS_DEBUG="$flags" -DATTENSIM_WERROR=OFF -DATTENSIM_TESTS=ON -DATTENSIM_FUZZER=ON >/dev/null
cmake --build build-fuzz --parallel "$(nproc)" --target attensim_fuzz

mkdir -p build-fuzz/corpus
seed() { { printf %s "$1" && cat "$2"; } >"build-fuzz/corpus/$(basename "$2")"; }
for scenario in tb/scenarios/*.yaml tests/golden/*.yaml; do seed s "$scenario"; done
seed d tests/data/rover.dbc
seed c tests/data/matrix.csv
seed m tests/data/matrix.m
seed n tests/data/matrix.npy
seed l tests/data/drive.log
mkdir -p build-fuzz/written
/usr/bin/python3 tests/data/write_matrices.py build-fuzz/written
seed o build-fuzz/written/models.mat
seed o build-fuzz/written/object.mat
seed z build-fuzz/written/plant.npz
seed x build-fuzz/written/sparse.mtx
build-fuzz/bin/attensim_fuzz -max_total_time="${1:-60}" -timeout=5 -artifact_prefix=build-fuzz/ build-fuzz/corpus
