# shellcheck shell=bash disable=SC2034
# No scheduler: each job runs here and now, under mpirun.

submit_command=(bash)
default_launcher=(mpirun)

# Lets Open MPI 4 and 5 start more ranks than there are cores.
export OMPI_MCA_rmaps_base_oversubscribe=1
export PRTE_MCA_rmaps_default_mapping_policy=${PRTE_MCA_rmaps_default_mapping_policy:-:oversubscribe}

directives() { :; }
