#!/usr/bin/env bash
# Packs the binaries in $BIN into dist/millrace-VERSION-MACHINE-linux.tar.gz, and prints its path.
set -euo pipefail
cd "$(dirname "$0")/.."
bin=${BIN:-target/release}
cargo=${CARGO:-cargo}

fail() {
    echo "make dist: $*" >&2
    exit 1
}

# A static binary holds its crates' code, so their licences have to travel with it.
third_party_licences() {
    local manifests crate version licence manifest file
    manifests=$("$cargo" metadata --locked --format-version 1 --filter-platform "$(rustc --print host-tuple)" |
        grep -o '"manifest_path":"[^"]*"' | cut -d '"' -f 4)
    "$cargo" tree --locked --edges normal,no-proc-macro --prefix none --no-dedupe --format '{p} {l}' |
        tail -n +2 | LC_ALL=C sort -u |
        while read -r crate version licence; do
            printf '\n======== %s %s: %s\n\n' "$crate" "$version" "$licence"
            manifest=$(grep -F -e "/$crate-${version#v}/Cargo.toml" -e "/$crate/Cargo.toml" <<<"$manifests")
            for file in "${manifest%/*}"/{LICEN[CS]E,NOTICE,COPYING}*; do
                if [ -f "$file" ]; then cat "$file"; fi
            done
        done
}

[ "$(uname -s)" = Linux ] || fail "static binaries can be built only on Linux; use cargo install --path . here"
version=$("$bin/millrace" --version)
name=millrace-${version##* }-$(uname -m)-linux
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
root=$stage/$name

mkdir -p "$root/bin" "$root/share/doc/millrace" dist
for source in src/bin/*.rs; do
    program=$bin/$(basename "$source" .rs)
    headers=$(LC_ALL=C readelf --program-headers "$program")
    [[ $headers != *INTERP* ]] || fail "$program is not static; install the static C library (libc6-dev, glibc-static)"
    cp "$program" "$root/bin/"
done
"$cargo" run --quiet --locked --example manual -- "$root/share"
cp -R LICENSE README.md docs fixtures "$root/"
cp LICENSE "$root/share/doc/millrace/"
third_party_licences >"$root/share/doc/millrace/THIRD-PARTY"

# Fixed order, owners and times: the same binaries give the same archive.
time=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}
tar -C "$stage" --sort=name --owner=0 --group=0 --numeric-owner --mode=u+rw,go=rX --mtime="@$time" -c "$name" |
    gzip -n >"$stage/$name.tar.gz"
(cd "$stage" && sha256sum "$name.tar.gz" >"$name.tar.gz.sha256")
mv "$stage/$name".tar.gz{,.sha256} dist/
echo "dist/$name.tar.gz"
