# shellcheck shell=bash
# Sourced by the make targets. Turns DRIVER, JOB, INPUT and OPTS into $driver, $mapper, $reducer and the
# arrays $inputs and $options. Quotes group words as in a shell, but nothing is expanded or run.
# macOS has bash 3.2, where `set -u` refuses an empty array unless it is written ${array[@]+"${array[@]}"}.

# Sets the array $words.
split_words() {
    local name=$1 text=$2 word
    words=()
    [[ $text = *[![:space:]]* ]] || return 0
    if ! xargs true <<<"$text" 2>/dev/null; then
        echo "make: $name has a quote that is not closed: $text" >&2
        exit 2
    fi
    while IFS= read -r -d '' word; do
        words+=("$word")
    done < <(xargs printf '%s\0' <<<"$text")
}

driver=$BIN/${DRIVER:-millrace}
if [[ -z ${JOB:-} ]]; then
    echo "make: say which job, as in JOB=4 or JOB=year-words. These are the jobs:" >&2
    "$driver" list >&2
    exit 2
fi
plan=$("$driver" plan -- "$JOB")
suffix=$(sed -n 's/^  mapper  *mapper_\([^ ]*\) --step 1$/\1/p' <<<"$plan")
# shellcheck disable=SC2034 # used by the scripts that source this
mapper=$BIN/mapper_$suffix reducer=$BIN/reducer_$suffix

inputs=()
if [[ -z ${INPUT:-} ]]; then
    while read -r table; do
        inputs+=("fixtures/$table".*)
    done < <(awk '$1 == "Reads:" { print $2 }' <<<"$plan")
    # A job that cannot run without options has some for its fixture.
    [[ -n ${OPTS:-} || ! -f fixtures/expected/$suffix.options ]] || OPTS=$(<"fixtures/expected/$suffix.options")
elif [[ -e $INPUT ]]; then
    inputs=("$INPUT")
else
    split_words INPUT "$INPUT"
    for path in ${words[@]+"${words[@]}"}; do
        # The user's shell does not expand these inside INPUT="...".
        [[ $path = \~/* ]] && path=$HOME/${path:2}
        if [[ ! -e $path && $path = *[*?]* ]] && compgen -G "$path" >/dev/null; then
            while IFS= read -r match; do inputs+=("$match"); done < <(compgen -G "$path" | LC_ALL=C sort)
        else
            inputs+=("$path")
        fi
    done
fi

split_words OPTS "${OPTS:-}"
# shellcheck disable=SC2034 # used by the scripts that source this
options=(${words[@]+"${words[@]}"})
