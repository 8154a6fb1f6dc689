#!/usr/bin/env bash
# Rewrites the golden traces from the current build. Read the differences before you commit them.
set -euo pipefail
cd "$(dirname "$0")/.."

for scenario in tests/golden/*.yaml; do
  run=build/golden/$(basename "$scenario" .yaml)
  golden=${scenario%.yaml}
  scripts/run.sh run "$scenario" -o "$run" --trace csv >/dev/null || (($? == 1))
  rm -rf "$golden"
  mkdir "$golden"
  find "$run" \( -name '*.csv' ! -name '*.states.csv' -o -name summary.json \) -exec cp {} "$golden" \;
done
git status --short tests/golden
