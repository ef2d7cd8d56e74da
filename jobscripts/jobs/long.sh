# shellcheck shell=bash disable=SC2154
# One leg of a long run: go on from the checkpoint, stop before the time limit, and submit the next leg.

checkpoint=$folder/checkpoint.h5
restart=()
[[ ! -e $checkpoint ]] || restart=(-restart "$checkpoint")

leg=1
steps_before=0
while [[ -e $folder/leg-$leg.json ]]; do
  steps_before=$(field "$folder/leg-$leg.json" steps)
  leg=$((leg + 1))
done
summary=$folder/leg-$leg.json

wall_time=$(($(seconds_in "$limit") - margin_seconds - SECONDS))
[[ $wall_time -gt 0 ]] || die 2 "no time is left to solve in: raise the time limit $limit"
solve "$summary" -checkpoint "$checkpoint" -wall_time "$wall_time" "${restart[@]}" ||
  die $? "leg $leg failed, so the run is not resubmitted"

# Only the clock calls for another leg: not the end, a signal or -ts_max_steps.
if [[ $(field "$summary" reason) != -wall_time* ]]; then
  echo "The run ends with leg $leg, $(field "$summary" status)."
  exit
fi
[[ $(field "$summary" steps) -gt $steps_before ]] || die 3 "leg $leg made no progress, so it is the last"
exit_if_cancelled
echo "Submitting leg $((leg + 1))."
exec "${submit_command[@]}" "$script"
