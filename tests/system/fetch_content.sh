#!/usr/bin/env bash
# Another project builds the library from a git URL, with the other compiler. A second whole build is too slow for
# scripts/test.sh, so .ci/run calls this.
set -euo pipefail
export CC=clang CXX=clang++
source=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# A repository of the files as they are, committed or not.
git init --quiet --initial-branch=main repository
cp -r "$source"/{CMakeLists.txt,models,scripts,tb} repository
git -C repository add .
git -C repository -c user.name=test -c user.email=test@example.invalid commit --quiet --message "The library"

# A user of attensim 1.0 needs and builds nothing that reads scenarios. What it does build is built below.
cmake -S "$source/tests/release/library" -B released -G Ninja -DATTENSIM_GIT="file://$work/repository" \
  --no-warn-unused-cli -DCMAKE_DISABLE_FIND_PACKAGE_{yaml-cpp,nlohmann_json}=ON >/dev/null
if grep -E 'attensim-src/tb/|yaml-cpp|libmatio' released/build.ninja; then exit 1; fi

cp -r "$source/docs/library-example" .
cmake -S library-example -B example -G Ninja -DATTENSIM_GIT="file://$work/repository" >/dev/null
cmake --build example --parallel "$(nproc)" --target own_scenario >/dev/null
example/own_scenario library-example/own_scenario.yaml run
test -s run/report.html
