# shellcheck shell=bash disable=SC2154
# Every job script sets the variables that describe its job (see `write_job` in ../submit) and sources this file.

# shellcheck source-path=SCRIPTDIR source=../common.sh
source "$jobscripts/common.sh"
load_settings "$scheduler" "$site"
load_environment || die 2 "the site's load_environment failed"
# Only now, since module systems are not written for these settings.
set -euo pipefail
cd "$workdir"

if [[ $EUID -eq 0 ]]; then
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
fi

# A cancellation becomes SIGUSR1, which launchers pass on to the solver, so that it can stop cleanly.
cancelled=
launched=
cancel() {
  cancelled=yes
  [[ -z $launched ]] || kill -USR1 "$launched" 2>/dev/null || true
}
trap cancel TERM INT USR1

exit_if_cancelled() {
  [[ -z $cancelled ]] || die 143 "the job was cancelled"
}

# field SUMMARY NAME prints a value from the top level of a summary.
field() {
  sed -nE "s/^  \"$2\": \"?([^\"]*[^\",])\"?,?\$/\1/p" "$1"
}

# solve SUMMARY [OPTION...] runs the solver, with these options after the user's, and returns its exit status.
solve() {
  local status=0
  exit_if_cancelled
  "${launcher[@]}" -n "$ranks" "$solver" "${solver_options[@]}" -summary "$@" </dev/null &
  launched=$!
  wait "$launched" || status=$?
  if [[ -n $cancelled ]]; then
    until wait; do :; done # Each signal interrupts a wait.
    exit_if_cancelled
  fi
  launched=
  [[ $status -eq 0 ]] || return "$status"
  [[ $(field "$1" ranks) == "$ranks" ]] ||
    die 2 "'${launcher[*]}' did not start one run on $ranks ranks; the site's launcher must suit your MPI"
}

# shellcheck source=/dev/null
source "$jobscripts/jobs/$job.sh"
