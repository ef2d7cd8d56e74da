# shellcheck shell=bash
# What `submit` and the jobs share. They set `jobscripts` to this folder, and source this file.
: "${jobscripts:?}"

# die STATUS MESSAGE, with the solver's statuses: 2 for bad input, 3 for a failed run, 4 for a file.
die() {
  echo "mdflux jobscripts: error: $2" >&2
  exit "$1"
}

# load_settings SCHEDULER SITE_FILE. A scheduler defines `submit_command`, `default_launcher` and `directives`.
load_settings() {
  # shellcheck source-path=SCRIPTDIR source=site.sh
  source "$jobscripts/site.sh"
  if [[ -n $2 ]]; then
    [[ -f $2 && -r $2 ]] || die 4 "cannot read the site file '$2'"
    # shellcheck source=/dev/null
    source "$2"
  fi
  # shellcheck source-path=SCRIPTDIR source=schedulers/local.sh
  source "$jobscripts/schedulers/$1.sh"
  [[ ${#launcher[@]} -gt 0 ]] || launcher=("${default_launcher[@]}")
}

# quoted TEXT prints it as one word of a directive. A " is escaped outside the quotes, since PBS has no escapes inside.
quoted() {
  local escaped='"\""'
  printf '"%s"' "${1//\"/"$escaped"}"
}

# seconds_in H:MM:SS
seconds_in() {
  local hours minutes seconds
  IFS=: read -r hours minutes seconds <<<"$1"
  echo $((10#$hours * 3600 + 10#$minutes * 60 + 10#$seconds))
}
