#!/usr/bin/env bash
# usage: scripts/with-busybox.sh COMMAND...     behind `make test-busybox`
# Runs COMMAND with BusyBox's tools in place of GNU's. As on macOS, the temporary folder is behind a
# link, and a process may have only 256 files open.
set -euo pipefail

busybox=$(command -v busybox) || {
    echo "make test-busybox: busybox is missing; on Debian, apt-get install busybox" >&2
    exit 1
}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

mkdir "$scratch/bin" "$scratch/private"
ln -s private "$scratch/tmp"
for tool in $("$busybox" --list); do
    # A C build needs the real ar.
    [[ $tool = ar ]] || ln -s "$busybox" "$scratch/bin/$tool"
done

ulimit -n 256
PATH=$scratch/bin:$PATH TMPDIR=$scratch/tmp "$@"
