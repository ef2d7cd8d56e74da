# shellcheck shell=bash disable=SC2034,SC2154
# Reads and checks the command line of `submit`.

usage() {
  cat <<'END'
Usage: submit SCHEDULER KIND [SETTING...] -- SOLVER_OPTION...

SCHEDULER   slurm, pbs, or local for plain mpirun
KIND        run      one run
            strong   a scaling study with a fixed number of cells
            weak     a scaling study with a fixed number of cells for each rank
            long     a run that checkpoints before its time limit and resubmits itself

  --ranks N          for a study a list, with one job for each [1; for a study 1,2]
  --time H:MM:SS     the limit of each job [the site's time_limit]
  --memory SIZE      for each node, such as 500M or 64G [the site's memory_per_node]
  --folder FOLDER    a new or empty one, for job scripts, logs and summaries [mdflux-KIND-DATE]
  --dry-run          write the job scripts, and submit nothing

For a study:
  --cells N          strong: in all [1000000]; weak: for each rank [10000].
                     In 2D and 3D the grid has about as many, in the problem's proportions.
  --steps N          of each run [200]
  --methods LIST     [tdrk4,ssprk3,rk4,ssprk104]
  --halos LIST       [stage,step]
  --repeats N        [3]

Example: submit slurm strong --ranks 1,4,16,64 -- -problem shu_osher
The site's settings are in site.sh, beside this script, and in the file that MDFLUX_SITE names.
END
}

# expect NAME VALUE PATTERN DESCRIPTION
expect() {
  [[ $2 =~ ^($3)$ ]] || die 2 "$1 '$2': expected $4"
}

read_arguments() {
  [[ $# -ge 2 ]] || die 2 "expected a scheduler and a kind of job; see --help"
  scheduler=$1 kind=$2
  shift 2
  expect scheduler "$scheduler" 'slurm|pbs|local' "slurm, pbs or local"
  expect kind "$kind" 'run|strong|weak|long' "run, strong, weak or long"
  set_defaults

  while [[ $# -gt 0 && $1 != -- ]]; do
    if [[ $1 == --dry-run ]]; then
      dry_run=yes
      shift
      continue
    fi
    [[ $1 =~ ^--($settings)$ ]] || die 2 "'$1' is not a setting of '$kind'; solver options go after --"
    [[ -n ${2:-} && $2 != --* ]] || die 2 "$1 needs a value"
    printf -v "${1#--}" %s "$2"
    shift 2
  done
  [[ $# -ge 2 ]] || die 2 "give the solver's options after --, as in: -- -problem shu_osher"
  solver_options=("${@:2}")
}

set_defaults() {
  job=$kind is_study='' dry_run='' ranks=1 time='' memory='' folder=mdflux-$kind-$(date +%Y%m%d-%H%M%S)
  settings='ranks|time|memory|folder'
  reserved_options=summary
  case $kind in
    strong) size_option=-da_grid_x cells=1000000 ;;&
    weak) size_option=-cells_per_rank cells=10000 ;;&
    strong | weak)
      job=study is_study=yes ranks=1,2 steps=200 methods=tdrk4,ssprk3,rk4,ssprk104 halos=stage,step repeats=3
      settings+='|cells|steps|methods|halos|repeats'
      reserved_options+='|ts_mdrk_type|halo|da_grid_[xyz]|cells_per_rank|ts_max_steps|convergence|output|checkpoint'
      ;;
    long) reserved_options+='|checkpoint|wall_time' ;;
  esac
}

check_settings() {
  local count='[1-9][0-9]{0,9}' name option
  expect cores_per_node "$cores_per_node" "$count" "a positive whole number"
  expect margin_seconds "$margin_seconds" "0|$count" "a whole number"
  expect "the time limit" "$time_limit" '[0-9]{1,5}:[0-5][0-9]:[0-5][0-9]' H:MM:SS
  [[ -z $memory_per_node ]] || expect "the memory" "$memory_per_node" "${count}[MGT]" "a size such as 500M or 64G"
  # A directive is one line, and Slurm drops a backslash from the name of a log.
  case $scheduler:$(realpath -m -- "$folder") in
    slurm:*$'\n'* | pbs:*$'\n'*) die 2 "the folder's path has a line break, which $scheduler cannot be given" ;;
    slurm:*\\*) die 2 "the folder's path has a backslash, which Slurm would drop" ;;
  esac
  if [[ $is_study ]]; then
    expect --ranks "$ranks" "$count(,$count)*" "positive whole numbers, such as 1,2,4"
    expect --methods "$methods" '[a-z0-9]+(,[a-z0-9]+)*' "names, such as tdrk4,rk4"
    expect --halos "$halos" 'stage|step|stage,step|step,stage' "stage, step or stage,step"
    for name in cells steps repeats; do expect "--$name" "${!name}" "$count" "a positive whole number"; done
  else
    expect --ranks "$ranks" "$count" "a positive whole number"
  fi
  if [[ $kind == long && $(seconds_in "$time_limit") -le $margin_seconds ]]; then
    die 2 "the time limit $time_limit must exceed the site's margin of $margin_seconds seconds"
  fi
  for option in "${solver_options[@]}"; do
    [[ ! $option =~ ^-($reserved_options)$ ]] || die 2 "'$kind' does not take the solver's $option"
  done
}
