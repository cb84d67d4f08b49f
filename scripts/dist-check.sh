#!/usr/bin/env bash
# Uses the tarball in dist/, the crate's package and the git repository, as someone without the checkout would.
set -euo pipefail
cd "$(dirname "$0")/.."
cargo=${CARGO:-cargo}
version=$("${BIN:-target/release}/millrace" --version)
version=${version##* }
name=millrace-$version-$(uname -m)-linux
sources=(src/bin/*.rs)
build_dir=$(realpath "${CARGO_TARGET_DIR:-target}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# check BIN FIXTURES
check() (
    cd "$2"
    PATH=$1:$PATH
    [ "$(find "$1" -type f | wc -l)" -eq ${#sources[@]} ] || { echo "$1 lacks a binary of src/bin" >&2; exit 1; }
    millrace list | tr -d , | while read -r -a words; do
        job=${words[0]} files=() options=()
        for word in "${words[@]:2}"; do
            file=$(compgen -G "$word.*") || break
            files+=("$file")
        done
        [ ! -f "expected/job$job.options" ] || read -r -a options <"expected/job$job.options"
        cat "${files[@]}" | "mapper_job$job" "${options[@]}" | sort | "reducer_job$job" "${options[@]}" |
            millrace compare "$job" - "expected/job$job.tsv" "${options[@]}"
        millrace run "$job" "${files[@]}" "${options[@]}" |
            millrace compare "$job" - "expected/job$job.tsv" "${options[@]}"
    done >/dev/null
    millrace submit 4 reviews.csv --dry-run | grep mapper_job4 >/dev/null
)

(cd dist && sha256sum --check "$name.tar.gz.sha256")
tar -C "$scratch" -xzf "dist/$name.tar.gz"
check "$scratch/$name/bin" "$scratch/$name/fixtures"
echo "The tarball works."

# install ROOT ARGUMENT...: a debug build can take the dependencies that `make test` has compiled.
install() (
    cd "$scratch"
    CARGO_BUILD_BUILD_DIR=$build_dir "$cargo" install --quiet --locked --debug --target-dir target --root "$@"
)

# Installing is the verification, so the package is built only once.
"$cargo" package --quiet --locked --allow-dirty --no-verify --target-dir "$scratch/target"
tar -C "$scratch" -xzf "$scratch/target/package/millrace-$version.crate"
install from-package --path "millrace-$version"
check "$scratch/from-package/bin" "$scratch/millrace-$version/fixtures"
echo "The package works."

# The package is named, as the fuzz targets are a second one.
install from-git --git "file://$PWD" millrace
check "$scratch/from-git/bin" "$PWD/fixtures"
echo "The latest commit installs from git."
