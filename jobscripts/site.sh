# shellcheck shell=bash disable=SC2034
# Everything that depends on your cluster. Edit this file, or put the settings that differ in a file of your own
# and name it in MDFLUX_SITE.

account=           # Who pays; empty for your default.
queue=             # Slurm's partition or PBS's queue; empty for the default.
cores_per_node=32  # The most ranks that one node gets.
memory_per_node=   # Such as 500M or 64G, unless --memory says otherwise; empty for the scheduler's default.
extra_directives=() # Such as (--qos=long) for Slurm, or ("-m ae") for PBS.

# What starts MPI programs, such as (srun --mpi=pmix). It is given `-n RANKS`.
# Empty means srun under Slurm, mpiexec under PBS and mpirun on a workstation.
launcher=()

time_limit=01:00:00 # Of one job, unless --time says otherwise.
margin_seconds=120  # A long run stops this long before the limit, to write its checkpoint and resubmit itself.

# Runs at the start of each job.
load_environment() {
  : # module load gcc openmpi petsc hdf5
}
