#!/usr/bin/env bash
# Configures a preset and builds targets, printing on standard error: build.sh PRESET TARGET [CMAKE_OPTION...]
set -euo pipefail
cd "$(dirname "$0")/.."

preset=$1 target=$2
shift 2
cmake --preset "$preset" --log-level=WARNING "$@" >/dev/null
cmake --build --preset "$preset" --parallel "$(nproc)" --target "$target" >&2
