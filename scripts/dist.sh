#!/usr/bin/env bash
# Usage: dist.sh [TARGET]
# Packs the binaries in $BIN, or those that it builds for TARGET, into dist/millrace-VERSION-MACHINE-linux.tar.gz.
set -euo pipefail
cd "$(dirname "$0")/.."
bin=${BIN:-target/release}
cargo=${CARGO:-cargo}
target=${1:-$(rustc --print host-tuple)}
machine=${target%%-*}

fail() {
    echo "make dist: $*" >&2
    exit 1
}

# A static binary holds its crates' code, so their licences have to travel with it.
third_party_licences() {
    local manifests crate version licence manifest file
    manifests=$("$cargo" metadata --locked --format-version 1 --filter-platform "$target" |
        grep -o '"manifest_path":"[^"]*"' | cut -d '"' -f 4)
    "$cargo" tree --locked --target "$target" --edges normal,no-proc-macro --prefix none --no-dedupe --format '{p} {l}' |
        tail -n +2 | LC_ALL=C sort -u |
        while read -r crate version licence; do
            printf '\n======== %s %s: %s\n\n' "$crate" "$version" "$licence"
            manifest=$(grep -F -e "/$crate-${version#v}/Cargo.toml" -e "/$crate/Cargo.toml" <<<"$manifests")
            for file in "${manifest%/*}"/{LICEN[CS]E,NOTICE,COPYING}*; do
                if [ -f "$file" ]; then cat "$file"; fi
            done
        done
}

build_for_target() {
    local variable linker
    [ -d "$("${RUSTC:-rustc}" --print target-libdir --target "$target")" ] ||
        fail "Rust has no library for $target; run: rustup target add $target"
    variable=CARGO_TARGET_$(tr 'a-z-' 'A-Z_' <<<"$target")_LINKER
    linker=${!variable:-${target/-unknown/}-gcc}
    command -v "$linker" >/dev/null ||
        fail "$linker is missing; install it (Debian, Ubuntu: apt install gcc-${machine/_/-}-linux-gnu), or name one in $variable"
    env "$variable=$linker" "$cargo" build --release --locked --target "$target" >&2
    bin=${CARGO_TARGET_DIR:-target}/$target/release
}

[[ $target =~ ^[a-z0-9_]+-unknown-linux-[a-z]+$ ]] ||
    fail "$target is not Linux; name the nodes' kind, as in TARGET=x86_64-unknown-linux-gnu"
tar=$(command -v gtar || echo tar)
[[ $("$tar" --version) = *GNU* ]] || fail "GNU tar is missing; install it (macOS: brew install gnu-tar)"
[ -z "${1:-}" ] || build_for_target
version=$("$cargo" pkgid)
name=millrace-${version##*[#@]}-$machine-linux
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
root=$stage/$name

mkdir -p "$root/bin" "$root/share/doc/millrace" dist
for source in src/bin/*.rs; do
    program=$bin/$(basename "$source" .rs)
    # A dynamic program names its loader right after its headers.
    headers=$(head -c 4096 "$program" | LC_ALL=C tr -cd '[:print:]')
    [[ $headers != */ld-* && $headers != */ld64* ]] ||
        fail "$program is not static; install the static C library (libc6-dev, glibc-static)"
    cp "$program" "$root/bin/"
done
"$cargo" run --quiet --locked --example manual -- "$root/share"
cp -R LICENSE README.md docs fixtures "$root/"
cp LICENSE "$root/share/doc/millrace/"
third_party_licences >"$root/share/doc/millrace/THIRD-PARTY"

# Fixed order, owners and times: the same binaries give the same archive.
time=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct 2>/dev/null || date +%s)}
"$tar" -C "$stage" --sort=name --owner=0 --group=0 --numeric-owner --mode=u+rw,go=rX --mtime="@$time" -c "$name" |
    gzip -n >"$stage/$name.tar.gz"
(cd "$stage" && { sha256sum "$name.tar.gz" || shasum -a 256 "$name.tar.gz"; } >"$name.tar.gz.sha256")
mv "$stage/$name".tar.gz{,.sha256} dist/
echo "dist/$name.tar.gz"
