#!/usr/bin/env bash
# The .deb works away from the checkout, as a program and as a CMake package: package.sh BUILD_DIR
set -euo pipefail
build=$1
released=$(cd "$(dirname "$0")/../release/library" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

cpack --config "$build/CPackConfig.cmake" -B . >/dev/null
dpkg --extract attensim_*.deb root
depends=$(dpkg --field attensim_*.deb Depends | sed 's/([^)]*)//g; s/,/ /g')
for package in $depends; do dpkg --status "$package" >/dev/null; done
for library in libc6 libsystemc libfmt libmatio libzip libpugixml; do [[ $depends == *"$library"* ]]; done
[[ $depends != *unicorn* && $(dpkg --field attensim_*.deb Suggests) == *libunicorn* ]]
PATH=$work/root/usr/bin:$PATH

attensim examples reactor-mac-can -o plant.yaml
attensim run plant.yaml -o run
test -s run/report.html -a -s run/waves.vcd
attensim run plant.yaml -o emulated --set loops.reactor.controller.latency=emulated --set cpus.ecu.core=cortex-m4f
attensim export plant.yaml -o firmware
cc -std=c99 -o check firmware/*.c firmware/selftest/selftest.c
./check
PYTHONPATH=root/usr/lib/python3/dist-packages /usr/bin/python3 root/usr/share/doc/attensim/docs/python-example.py

# Every installed header stands on its own.
for header in root/usr/include/attensim/*/*.hpp; do
  grep -ho 'attensim/[a-z_/]*\.hpp' "$header" || true
done | sort -u | while read -r included; do test -f "root/usr/include/$included"; done

# A user of attensim 1.0 needs nothing that reads scenarios.
cmake -S "$released" -B released -G Ninja -DCMAKE_PREFIX_PATH="$work/root/usr" --no-warn-unused-cli \
  -DCMAKE_DISABLE_FIND_PACKAGE_{yaml-cpp,nlohmann_json}=ON >/dev/null
if grep -E 'yaml-cpp|libmatio' released/build.ninja; then exit 1; fi
cmake --build released
released/every_header "$released/expected.txt" >/dev/null

cmake -S root/usr/share/doc/attensim/docs/library-example -B example -G Ninja -DCMAKE_PREFIX_PATH="$work/root/usr" >/dev/null
cmake --build example
example/own_master
example/own_scenario root/usr/share/doc/attensim/docs/library-example/own_scenario.yaml own
test -s own/report.html
