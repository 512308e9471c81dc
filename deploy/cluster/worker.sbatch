#!/usr/bin/env bash
# Runs a tscgrid worker as a job that anything else may pre-empt.
# usage: sbatch --partition PARTITION --array 1-N worker.sbatch JOIN-FILE [WORKER-FLAGS]
#SBATCH --job-name=tscgrid-worker
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=500M
#SBATCH --time=1-00:00:00
#SBATCH --time-min=00:10:00
#SBATCH --nice=10000
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=B:TERM@30
set -euo pipefail

join_file=${1:?give the file that holds the join string}
threads=${SLURM_CPUS_PER_TASK:-1}

# A requeued job keeps its id, and so its identity and any finds that it had not delivered.
state=${XDG_STATE_HOME:-$HOME/.local/state}/tscgrid-worker/slurm-$SLURM_JOB_ID

# With exec, Slurm's signal reaches the worker itself.
exec "${TSCGRID_WORKER:-tscgrid-worker}" --join-file "$join_file" --state-dir "$state" \
  --threads "$threads" --max-memory "${SLURM_MEM_PER_NODE:-$((threads * ${SLURM_MEM_PER_CPU:-500}))}" \
  --priority normal "${@:2}"
