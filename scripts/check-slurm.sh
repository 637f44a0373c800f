#!/usr/bin/env bash
# Runs a sweep through a real Slurm and compares it with a local one. As root on Debian, after `npm run build`.
# The daemons live in a network namespace of their own that has only loopback, and end with the script.
set -euo pipefail
command=$(realpath "$(dirname "$0")/../dist/cli.js")

if [ "${1:-}" != --inside ]; then
  command -v slurmctld >/dev/null && command -v ip >/dev/null ||
    DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends slurm-wlm munge iproute2
  exec unshare --net --uts "$0" --inside
fi

hostname localhost
ip link set lo up
# Slurm resolves no IPv4 address on a host whose only one is 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

work=$(mktemp -d)
chmod 755 "$work"
daemons=()
finish() {
  [ $? = 0 ] || tail -n 15 "$work"/*.log
  kill "${daemons[@]}" 2>/dev/null || true
  wait
  rm -rf "$work"
}
trap finish EXIT
cd "$work"

export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<CONFIGURATION
ClusterName=check
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/pgid
TaskPlugin=task/none
SelectType=select/cons_tres
MpiDefault=none
MailProg=/bin/true
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES State=UP
CONFIGURATION
mkdir state spool
mungekey --create --keyfile="$work/munge.key"
munged --foreground --key-file="$work/munge.key" --socket="$work/munge.socket" --pid-file="$work/munge.pid" \
  --seed-file="$work/munge.seed" >munge.log 2>&1 &
daemons+=($!)
timeout 30 sh -c 'until [ -S munge.socket ]; do sleep 0.2; done'
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D -N localhost >slurmd.log 2>&1 &
daemons+=($!)
timeout 60 sh -c 'until sinfo --noheader --format=%t | grep -qx idle; do sleep 1; done'

# Names that a shell or Slurm would act on, if they did not stay text.
folder=$'it\'s $(touch expanded) `touch expanded` %j\n#SBATCH --hold'
mkdir "$folder"
cd "$folder"
cat >"a; b.yaml" <<'STUDY'
unit: cm
parameters: { height: 2 }
geometry: [{ cylinder: { base: [0, 0, 0], axis: [0, 0, height], radius: 1 } }]
mesh: { size: 0.8 }
solve: { modes: 3, backend: cpu, threads: 1 }
STUDY
sweep() { timeout 600 node "$command" sweep "a; b.yaml" --vary height=1.6:2.4:0.4 "$@"; }
sweep --out local >/dev/null
sweep --out 'on "$HOME"' --slurm --sbatch=--time=10 --sbatch=--array=%1

[ "$(find 'on "$HOME"/slurm' -name 'task-*.log' | wc -l)" = 3 ]
[ -z "$(find "$work" -name expanded)" ]
cmp local/sweep.json 'on "$HOME"/sweep.json'
echo "The sweep through Slurm equals the local one."
