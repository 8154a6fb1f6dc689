#!/usr/bin/env bash
# A project's own SystemC is the only one that is linked, at its own standard: own_systemc.sh BUILD_DIR
# The stand-in for it has just the symbol that names its ABI, so the projects are configured and not built.
set -euo pipefail
source=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

cmake --install "$1" --prefix installed >/dev/null
mkdir project theirs
echo 'int sc_api_version_2_3_4_cxx201402L;' | tee project/main.cpp theirs/abi.cpp | cc -shared -x c - -o theirs/libtheirs.so
cat >theirs/SystemCLanguageConfig.cmake <<'END'
add_library(SystemC::systemc SHARED IMPORTED)
set_target_properties(SystemC::systemc PROPERTIES IMPORTED_LOCATION ${CMAKE_CURRENT_LIST_DIR}/libtheirs.so)
END
cat >theirs/CMakeLists.txt <<'END'
add_library(theirs abi.cpp)
add_library(SystemC::systemc ALIAS theirs)
set_target_properties(theirs PROPERTIES CXX_STANDARD 14)
END

# configure LINE...: a project that gets its dependencies by those lines.
configure() {
  printf '%s\n' 'cmake_minimum_required(VERSION 3.25)' 'project(user C CXX)' "$@" 'add_executable(user main.cpp)' \
    'target_link_libraries(user attensim::attensim)' >project/CMakeLists.txt
  cmake -S project -B build -G Ninja --fresh -DCMAKE_PREFIX_PATH="$work/installed;$work/theirs" >/dev/null
}
expect() {
  ninja -C build -t commands user >steps
  grep -q -- "-o user .*$1" steps
  if grep -q -- "$2" steps; then exit 1; fi
  [[ $(grep -o 'SC_CPLUSPLUS=[0-9]*' steps | sort -u) == "SC_CPLUSPLUS=$3" ]]
}

ours="add_subdirectory(\"$source\" attensim)"
found='find_package(SystemCLanguage REQUIRED)'
configure "$found" "$ours"
expect libtheirs.so 'l\(ib\)\?systemc' 201402
configure "$ours"
expect libtheirs.so 'l\(ib\)\?systemc' 201402
configure "$ours" 'add_subdirectory(../theirs theirs)'
expect libtheirs.a 'l\(ib\)\?systemc' 201402

# An installed attensim keeps to the SystemC that it was built for, and refuses a project that has another.
configure 'find_package(attensim REQUIRED)'
grep -q libsystemc build/build.ninja
if configure 'find_package(attensim REQUIRED)' "$found" 2>refusal; then exit 1; fi
grep -q 'was built for the SystemC' refusal
