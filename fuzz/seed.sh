#!/usr/bin/env bash
# Fills fuzz/corpus from the project's own files. Its argument is a fillrate binary.
set -euo pipefail
fillrate=$(realpath "$1")
cd "$(dirname "$0")"
mkdir -p corpus/{recording,text_trace,binary_trace,firmware,chip_file,model,scene_options,calibration_table}

cp ../chips/*.toml ../tests/frozen/chip.toml corpus/chip_file/
"$fillrate" chips deferred | grep -v '^#' >corpus/chip_file/every-key.toml
cp seeds/calibration_table/* corpus/calibration_table/
split --lines 1 seeds/scene_options.txt corpus/scene_options/
cp seeds/model/* corpus/model/
cat seeds/model/it.{obj,mtl} >corpus/model/it.obj

cp ../firmware/*.fw corpus/firmware/
cp ../tests/frozen/firmware/draw.fw corpus/firmware/frozen.fw

cp ../tests/frozen/recording.trace corpus/recording/
gunzip <../tests/frozen/recording.trace >corpus/recording/unpacked
FUZZ_CORPUS="$PWD/corpus/recording" cargo test --quiet --manifest-path ../Cargo.toml --lib source::driver

cp ../tests/frozen/{trace,extended}.frt corpus/text_trace/
cp ../tests/frozen/{trace,extended}.frb corpus/binary_trace/
for trace in ../traces/*.frt ../traces/techniques/*.frt; do
    # Small windows and coarse shapes, so that a whole frame fits the few cycles that an input gets.
    name=$(basename "$trace" .frt)
    sed -E 's/^(window) [0-9]+x[0-9]+/\1 24x16/; s/^(shape \w+ \w+) [0-9]+x[0-9]+/\1 4x3/; s/^( *repeat) [0-9]+/\1 2/;
            s/^(patches \w+) [0-9]+/\1 2/; s/^(image .*) [0-9]+x[0-9]+( |$)/\1 16x16\2/' "$trace" >"corpus/text_trace/$name.frt"
    "$fillrate" convert "corpus/text_trace/$name.frt" "corpus/binary_trace/$name.frb" || true
done
