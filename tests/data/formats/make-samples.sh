#!/bin/sh
# Usage: make-samples.sh PROGRAM FOLDER
# Makes the sample files of a new format version. Those of a released one are never made again:
# they stand for the files that users hold.
set -eu

program=$(realpath "$1")
samples=$(realpath -m "$2")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$(dirname "$0")/case.yaml" "$work"
cd "$work"

for scheme in simm htc; do
    "$program" run case.yaml --set "scheme.name=$scheme" --output "$scheme" --quiet
    mkdir -p "$samples/$scheme"
    cp "$scheme/checkpoints/step_0000000006.h5" "$samples/$scheme/checkpoint.h5"
    cp "$scheme/snapshots/000001.h5" "$samples/$scheme/snapshot.h5"
done
