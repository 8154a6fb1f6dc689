#!/usr/bin/env bash
# The README prints what it shows, and the manual's commands work as they stand: manual.sh BUILD_DIR
set -euo pipefail
PATH=$1/bin:$PATH
source=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Status 1 is an answer, which some commands are there to show.
attensim() { command attensim "$@" || (($? == 1)); }
# blocks LANGUAGE PAGE
blocks() { sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`/!p}" "$source/$2"; }

blocks yaml README.md >stage.yaml
attensim run stage.yaml | diff - <(blocks console README.md | tail -n +2)

for page in walkthrough commands target; do
  mkdir "$page"
  blocks sh "docs/$page.md" >"$page/commands"
  test -s "$page/commands"
  # shellcheck source=/dev/null
  (cd "$page" && source ./commands >output)
done
grep -qx passed walkthrough/output
