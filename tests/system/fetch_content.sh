#!/usr/bin/env bash
# Another project builds the library from a git URL.
set -euo pipefail
source=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# A repository of the files as they are, committed or not.
git init --quiet --initial-branch=main repository
cp -r "$source"/{CMakeLists.txt,models,scripts} repository
git -C repository add .
git -C repository -c user.name=test -c user.email=test@example.invalid commit --quiet --message "The library"

cp -r "$source/docs/library-example" .
cmake -S library-example -B example -G Ninja -DATTENSIM_GIT="file://$work/repository" -DCMAKE_UNITY_BUILD=ON >/dev/null
cmake --build example --parallel "$(nproc)" --target own_master >/dev/null
example/own_master
