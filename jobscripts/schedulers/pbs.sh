# shellcheck shell=bash disable=SC2034,SC2154
# PBS Professional and OpenPBS. Tested against a mock qsub only, not under PBS.

submit_command=(qsub)
default_launcher=(mpiexec)

# directives NAME RANKS NODES RANKS_PER_NODE. A study keeps its nodes to itself: neighbours disturb timings.
directives() {
  local chunk=ncpus=$4:mpiprocs=$4${memory_per_node:+:mem=${memory_per_node,,}b}
  printf '#PBS %s\n' "-N $1" "-l select=$3:$chunk" "-l walltime=$time_limit" \
    "-l place=scatter${is_study:+:excl}" "-S /bin/bash" "-j oe" "-o $(quoted "$folder/")" \
    ${account:+"-A $account"} ${queue:+"-q $queue"} "${extra_directives[@]}"
}
