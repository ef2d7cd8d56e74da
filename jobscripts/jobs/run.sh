# shellcheck shell=bash disable=SC2154
# One run.

solve "$folder/summary.json"
