#!/usr/bin/env bash
# Installs the Debian packages that are missing from the named groups: setup.sh GROUP...
set -euo pipefail

declare -A groups=(
  [build]="g++ cmake ninja-build pkg-config libsystemc-dev libeigen3-dev liblpsolve55-dev libsuitesparse-dev
           liblapacke-dev liblapack-dev libblas-dev libyaml-cpp-dev libcli11-dev nlohmann-json3-dev libfmt-dev
           libmatio-dev libmuparser-dev libmd-dev libzip-dev libpugixml-dev zlib1g-dev"
  [test]="libboost-test-dev clang python3 python3-scipy python3-h5py python3-jsonschema python3-yaml sigrok-cli tshark chromium
          python3-pandas python3-build python3-venv python3-setuptools python3-wheel
          git slurmctld slurmd slurm-client munge"
  [emulator]="gcc-arm-none-eabi libnewlib-arm-none-eabi libunicorn-dev libcapstone-dev"
  [package]="dpkg-dev"
  [fuzz]="clang libclang-rt-dev"
  [lint]="git clang-format clang-tidy shellcheck flake8 mypy"
  [bench]="libbenchmark-dev libglpk-dev coinor-libclp-dev valgrind"
)

missing=()
for group in "$@"; do
  if [[ ! -v groups[$group] ]]; then
    echo "setup.sh: no group '$group'; there are: ${!groups[*]}" >&2
    exit 2
  fi
  for package in ${groups[$group]}; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
done
((${#missing[@]} > 0)) || exit 0

as_root=()
((EUID == 0)) || as_root=(sudo)
if ! command -v apt-get >/dev/null || ! command -v "${as_root[0]:-true}" >/dev/null; then
  echo "setup.sh: cannot install packages here. Install these, or their equivalents: ${missing[*]}" >&2
  exit 3
fi
echo "Installing: ${missing[*]}" >&2
"${as_root[@]}" apt-get update -qq >&2
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
