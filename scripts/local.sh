#!/usr/bin/env bash
# usage: scripts/local.sh run|pipe     behind `make run` and `make pipe`
set -euo pipefail
# shellcheck source=scripts/job-settings.sh
source "$(dirname "$0")/job-settings.sh"

pipe() {
    "$mapper" ${options[@]+"${options[@]}"} -- ${inputs[@]+"${inputs[@]}"} |
        LC_ALL=C sort |
        "$reducer" ${options[@]+"${options[@]}"}
}

if [[ $1 = run ]]; then
    exec "$driver" run "$JOB" ${OUTPUT:+"--output=$OUTPUT"} ${options[@]+"${options[@]}"} -- ${inputs[@]+"${inputs[@]}"}
elif [[ -z ${OUTPUT:-} ]]; then
    pipe
else
    answer=$(mktemp)
    trap 'rm -f "$answer"' EXIT
    pipe >"$answer"
    cat "$answer" >"$OUTPUT"
fi
