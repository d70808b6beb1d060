#!/usr/bin/env bash
# Wraps rustc, and leaves dependencies without coverage counters: new paths through Cranelift are not what we seek.
set -euo pipefail
project=$(cd "$(dirname "$0")/../.." && pwd)

command=()
for word; do
    [[ $word == -Cpasses=sancov* && ${CARGO_MANIFEST_DIR:-} != "$project"/* ]] || command+=("$word")
done
exec "${command[@]}"
