#!/bin/bash
{{directives}}

# One Ray cluster across this allocation, and on it the driver that `harness local` uses too.

# A task of an array that starts after the campaign's end has nothing to do.
[[ -n $SLURM_ARRAY_TASK_ID && -e {{finished}}$SLURM_ARRAY_JOB_ID ]] && exit 0

# The site profile's set-up lines.
{{setup}}

python={{python}}
results={{results}}

# Slurm's warning before the time limit is for the driver. Until that runs, only take note of it.
warned=no
trap 'warned=yes' USR1

# The token is all that keeps other users out of Ray. It travels in srun's environment, never on a command line.
HARNESS_RAY_TOKEN=$("$python" -P -c 'import secrets; print(secrets.token_hex(32))') || exit
export HARNESS_RAY_TOKEN

# Under OOMKillStep, one run's kill for want of memory would end its node's whole step.
export SLURM_OOM_KILL_STEP=0

# A node starts Ray on free ports, in a private folder that it removes at the end.
start_node() {
  exec srun --overlap --export=ALL --nodes=1 --ntasks=1 {{step_cpus}} --nodelist="$1" \
    "$python" -P -m harness._slurm.node --cpus={{cpus}} --physical --memory="${SLURM_MEM_PER_NODE:-0}" \
    --results="$results" "${@:2}" </dev/null
}

head=$SLURMD_NODENAME
mapfile -t workers < <(scontrol show hostnames "$SLURM_JOB_NODELIST" | grep -Fxv -- "$head")

# The site's task prolog may print too, so the head marks its lines.
from_head() {
  while true; do
    read -r -t 900 -u 3 line || return
    [[ $line == "head: "* ]] && break
  done
  printf -v "$1" %s "${line#head: }"
}

exec 3< <(start_node "$head" --others="${workers[*]}")
steps=("$head=$!")
address='' scratch='' outcome=0
{ from_head address && from_head scratch; } || outcome=$?
if ((outcome != 0)); then
  if ((outcome == 1)); then # its srun has ended
    wait "$!" && outcome=0 || outcome=$?
  fi
  # SIGTERM to the steps alone, as preemption sends it, gives one of these two codes. The driver then requeues.
  if ((outcome != 0 && outcome != 143)); then
    echo "error: the Ray head did not start on $head" >&2
    exit 1
  fi
  warned=TERM workers=()
fi

for node in "${workers[@]}"; do
  start_node "$node" --join="$address" &
  steps+=("$node=$!")
done

# exec makes the driver the process that Slurm signals.
trap '' USR1
exec "$python" -P -m harness._slurm.job "$results" "$address" "$scratch" "$warned" "${steps[@]}"
