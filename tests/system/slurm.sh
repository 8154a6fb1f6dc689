#!/usr/bin/env bash
# A sweep on a private Slurm gives the results of a local one: slurm.sh BUILD_DIR
set -euo pipefail

# Slurm listens on the address of the host's name. Unless that is loopback, take a namespace in which the name is localhost.
host=$(hostname --short)
if [[ $(getent ahostsv4 "$(uname -n)") != 127.0.0.1\ * && $host != localhost ]]; then
  as_root=()
  ((EUID == 0)) || as_root=(--map-root-user)
  # shellcheck disable=SC2016
  exec unshare "${as_root[@]}" --uts sh -c 'hostname localhost && exec "$@"' sh "$0" "$@"
fi

attensim=$1/bin/attensim
PATH=$PATH:/usr/sbin
work=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null; wait; rm -rf "$work"' EXIT
cd "$work"
chmod 755 .
mkdir state spool

free_port() { python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])'; }
export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<EOF
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$(free_port)
SlurmdPort=$(free_port)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1,max_array_tasks=4
JobCompType=jobcomp/filetxt
JobCompLoc=$work/jobs.txt
MaxArraySize=6
NodeName=$host NodeAddr=127.0.0.1 CPUs=4
PartitionName=all Nodes=ALL Default=YES State=UP
EOF

await() {
  for _ in {1..100}; do
    "$@" && return
    sleep 0.2
  done
  tail ./*.log
  return 1
}
node_is_idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }

mungekey --create --keyfile munge.key
munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" --pid-file="$work/munged.pid" \
  --seed-file="$work/munge.seed" 2>munged.log &
await test -S munge.socket
slurmctld -D 2>slurmctld.log &
slurmd -D 2>slurmd.log &
await node_is_idle

"$attensim" examples reactor-mac-can -o plant.yaml
sweep() {
  local status=0
  "$attensim" sweep plant.yaml --set duration=1 --vary loops.reactor.controller.latency=1ms,30ms,wrong --vary seed=1..3 "$@" || status=$?
  test "$status" -eq 1
}
sweep -o local
# With these, squeue would list none of the tasks.
SQUEUE_NAMES=other SQUEUE_STATES=SUSPENDED sweep -o "on 'slurm' \$HOME" --slurm
cmp local/results.csv on*/results.csv
test "$(grep -c ',true,' local/results.csv)" -eq 3
# Nine tasks, in three arrays of at most four.
test "$(grep -c 'JobState=COMPLETED' jobs.txt)" -eq 9
test "$(grep -o 'ArrayJobId=[0-9]*' jobs.txt | sort -u | wc -l)" -eq 3

# Slurm's own words reach the user.
if SBATCH_PARTITION=absent "$attensim" sweep plant.yaml --vary seed=1,2 -o refused --slurm 2>refused.txt; then exit 1; fi
grep -i 'invalid partition' refused.txt
