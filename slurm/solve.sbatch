#!/usr/bin/env bash
# Solves one graph. Before its time limit, the job saves a checkpoint and requeues itself.
#
#     sbatch --account=A --partition=P --ntasks=256 --time=4:00:00 slurm/solve.sbatch GRAPH [options]
#
# The options are those of `python -m mpidsp`. In a job array, %a in them is the task's index.
# Each rank runs as many threads as --cpus-per-task gives it CPUs.
# This file needs no other, so it can be copied.
#
#     MPIDSP_MODULES    modules to load
#     MPIDSP_PYTHON     a Python that has mpidsp (default: python3)
#     MPIDSP_LAUNCHER   in shell words (default: srun)
#     MPIDSP_REQUEUES   how often the job may start again (default: 100)
#
#SBATCH --job-name=mpidsp
#SBATCH --output=mpidsp-%j.log
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --signal=B:USR1@300

say() { echo "solve.sbatch: $*" >&2; }
if [ -z "$SLURM_JOB_ID" ] || [ $# -eq 0 ]; then
  say "usage: sbatch [sbatch options] solve.sbatch GRAPH [mpidsp options]"
  exit 2
fi

job=$SLURM_JOB_ID
if [ -n "$SLURM_ARRAY_TASK_ID" ]; then
  job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID # the last task's own id means the whole array
  output=$1 saved=%a previous=''                 # without -o, the result is named after the graph
  for word; do
    case $previous in -o | --output) output=$word ;; --checkpoint) saved=$word ;; esac
    case $word in -o?* | --output=*) output=$word ;; --checkpoint=*) saved=$word ;; esac
    previous=$word
  done
  if [[ $* == *%a* && ($output != *%a* || $saved != *%a*) ]]; then
    say "every task of the array would write the same files: put %a in -o, and in any --checkpoint"
    exit 2
  fi
  set -- "${@//%a/$SLURM_ARRAY_TASK_ID}"
fi

# The warning comes to this shell (B:), since ranks that mpirun starts may be in no job step.
warned='' running=''
trap 'warned=1; [ -z "$running" ] || kill -USR1 "$running" 2>/dev/null' USR1

if [ -n "$MPIDSP_MODULES" ]; then
  command -v module >/dev/null || . /etc/profile
  module load $MPIDSP_MODULES || { say "cannot load MPIDSP_MODULES: $MPIDSP_MODULES"; exit 2; }
fi
python=$(command -v "${MPIDSP_PYTHON:=python3}") ||
  { say "$MPIDSP_PYTHON: no such program; set MPIDSP_PYTHON"; exit 2; }
eval "launcher=(${MPIDSP_LAUNCHER:-srun})" || exit 2

# Defaults for srun. The `mpich` wheel, whose launcher lies beside Python, speaks PMI-2.
[ ! -e "${python%/*}/hydra_pmi_proxy" ] || export SLURM_MPI_TYPE=${SLURM_MPI_TYPE:-pmi2}
export SLURM_KILL_BAD_EXIT=1

# srun fails if the CPUs in these two variables differ, as they do when this job inherits the
# second from a job that submitted it. The other resources in it stay.
if [ -n "$SLURM_CPUS_PER_TASK" ] && [[ ,$SLURM_TRES_PER_TASK, =~ (.*),cpu[:=][0-9]+(,.*) ]]; then
  others=${BASH_REMATCH[1]}${BASH_REMATCH[2]}
  others=${others#,}
  SLURM_TRES_PER_TASK=${others%,}
  [ -n "$SLURM_TRES_PER_TASK" ] || unset SLURM_TRES_PER_TASK
fi

restarts=${SLURM_RESTART_COUNT:-0}
if [[ " ${launcher[*]} " == *[/\ ]"srun "* ]]; then
  # Not for mpirun, which has srun start one task on each node: all its ranks would get those CPUs.
  [ -z "$SLURM_CPUS_PER_TASK" ] || export SRUN_CPUS_PER_TASK=$SLURM_CPUS_PER_TASK
  # MPICH names its shared memory after the job and step, and trips over what a killed start left.
  # Steps count from 0 at every start, so use up the numbers that earlier starts had.
  for ((step = 0; step < restarts; step++)); do srun --mpi=none --nodes=1 --ntasks=1 true; done
elif [ "${SLURM_CPUS_PER_TASK:-1}" -gt 1 ] && [[ ${launcher[*]} != *-map-by* ]]; then
  # Open MPI binds each of one or two ranks to a single core, which would leave it one thread.
  export OMPI_MCA_hwloc_base_binding_policy=${OMPI_MCA_hwloc_base_binding_policy:-none}
  export PRTE_MCA_hwloc_default_binding_policy=${PRTE_MCA_hwloc_default_binding_policy:-none}
fi

checkpoint=mpidsp-$SLURM_JOB_ID.checkpoint # a --checkpoint among the options comes later, and wins
say "job $job, start $((restarts + 1)), $(date)"
status=75 # if the warning has come already, there is no time to start
if [ -z "$warned" ]; then
  "${launcher[@]}" ${SLURM_NTASKS:+-n "$SLURM_NTASKS"} \
    "$python" -m mpidsp solve --checkpoint "$checkpoint" "$@" &
  running=$!
  while kill -0 "$running" 2>/dev/null; do wait "$running"; done # a trap cuts `wait` short
  wait "$running"
  status=$? running=''
fi

# After a warning, a launcher may report a rank that it killed in place of the status 75.
if [ "$status" -eq 75 ] || { [ -n "$warned" ] && [ "$status" -gt 2 ]; }; then
  if [ "$restarts" -ge "${MPIDSP_REQUEUES:-100}" ]; then
    say "not requeued: the job has started again $restarts times, which is MPIDSP_REQUEUES"
  else
    say "requeueing"
    scontrol requeue "$job" && exit 75
  fi
  status=75
fi
rmdir "$checkpoint" 2>/dev/null
[ "$status" -eq 0 ] || [ ! -d "$checkpoint" ] ||
  say "to resume, submit the job again with --checkpoint $checkpoint"
exit "$status"
