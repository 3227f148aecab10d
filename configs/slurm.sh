#!/bin/sh
# A campaign as a Slurm array, one shard a task, with scalefit on the PATH:
#
#     sbatch slurm.sh campaign.toml [flags of `scalefit run`]
#
# Submit it again, with as many tasks, to resume. Options given to sbatch override those below.
#
#SBATCH --job-name=scalefit
#SBATCH --array=0-3
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=2
#SBATCH --time=12:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=scalefit-%A-%a.log

# Slurm sends its warning of the time limit to this shell alone, so scalefit must take the shell's place.
exec scalefit run --shard auto "$@"
