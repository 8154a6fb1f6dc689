#!/usr/bin/env bash
# Runs every linter and the Python type checker. The compiler checks types during the build, with warnings as errors.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh build test emulator bench lint
# clang-tidy needs the compiler's commands, and the one source that the build writes.
scripts/build.sh release tb/embedded.cpp -DATTENSIM_TESTS=ON -DATTENSIM_BENCHMARKS=ON

sources() { git ls-files -z --cached --others --exclude-standard -- "$@"; }
sources '*.c' '*.h' '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run --Werror
sources '*.sh' .ci/run | xargs -0 shellcheck
sources '*.py' | xargs -0 flake8 --max-line-length 120
sources 'scripts/*.py' 'docs/*.py' | xargs -0 mypy --strict --ignore-missing-imports --cache-dir build/mypy
# The build's unity files include every source, and parse the large libraries far less often than single files would.
run-clang-tidy -quiet -extra-arg=-Wno-unknown-warning-option -p build -j "$(nproc)" >build/clang-tidy.log 2>&1 || {
  cat build/clang-tidy.log
  exit 1
}
echo "The linters found nothing."
