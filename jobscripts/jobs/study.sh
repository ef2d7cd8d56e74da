# shellcheck shell=bash disable=SC2154
# One rank count of a scaling study: every method in every halo mode. The repeats are the outer loop, so that a
# passing disturbance does not spoil all runs of one method.

failures=0
for ((repeat = 1; repeat <= repeats; repeat++)); do
  for method in ${methods//,/ }; do
    for halo in ${halos//,/ }; do
      solve "$folder/$method-$halo-$ranks-$repeat.json" -ts_mdrk_type "$method" -halo "$halo" \
        "$size_option" "$cells" -ts_max_steps "$steps" || failures=$((failures + 1))
    done
  done
done
[[ $failures -eq 0 ]] || die 3 "$failures of the runs on $ranks ranks failed"
