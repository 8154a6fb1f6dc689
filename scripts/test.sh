#!/usr/bin/env bash
# Installs what is missing, builds and runs the tests. Arguments go to ctest. PRESET=sanitize uses the sanitizers.
set -euo pipefail
cd "$(dirname "$0")/.."

preset=${PRESET:-release}
scripts/setup.sh build test emulator package
scripts/build.sh "$preset" all -DATTENSIM_TESTS=ON
ctest --preset "$preset" --parallel "$(nproc)" "$@"
