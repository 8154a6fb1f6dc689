#!/usr/bin/env bash
# Installs what is missing, builds attensim and runs it with the given arguments, or else on the reactor example.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

"$root/scripts/setup.sh" build
"$root/scripts/build.sh" release attensim
(($# > 0)) || set -- run "$root/tb/scenarios/reactor-mac-can.yaml"
exec "$root/build/bin/attensim" "$@"
