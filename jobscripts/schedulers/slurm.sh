# shellcheck shell=bash disable=SC2034,SC2154
# Slurm.

submit_command=(sbatch)
default_launcher=(srun)

# directives NAME RANKS NODES RANKS_PER_NODE. A study keeps its nodes to itself: neighbours disturb timings.
directives() {
  printf '#SBATCH %s\n' "--job-name=$1" "--ntasks=$2" "--nodes=$3" "--ntasks-per-node=$4" "--time=$time_limit" \
    "--output=$(quoted "${folder//%/%%}/$1-%j.log")" ${memory_per_node:+"--mem=$memory_per_node"} \
    ${account:+"--account=$account"} ${queue:+"--partition=$queue"} ${is_study:+--exclusive} "${extra_directives[@]}"
}
