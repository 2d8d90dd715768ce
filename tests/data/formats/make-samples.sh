#!/bin/sh
# Usage: make-samples.sh PROGRAM FOLDER
# Makes the sample files of a new format version. Those of a released one are never made again:
# they stand for the files that users hold.
set -eu

program=$(realpath "$1")
samples=$(realpath -m "$2")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$(dirname "$0")"/*.yaml "$work"
cd "$work"

# sample NAME CASE SCHEME
sample() {
    "$program" run "$2" --set "scheme.name=$3" --output "$1" --quiet
    mkdir -p "$samples/$1"
    cp "$1/checkpoints/step_0000000006.h5" "$samples/$1/checkpoint.h5"
    cp "$1/snapshots/000001.h5" "$samples/$1/snapshot.h5"
}

for scheme in simm htc; do
    sample "$scheme" case.yaml "$scheme"
done
for scheme in simm htc fdtd; do
    sample "device-$scheme" device.yaml "$scheme"
    cp "device-$scheme/monitors/through.csv" "device-$scheme/diagnostics.csv" "$samples/device-$scheme"
done
