#!/bin/bash
# Runs a fuzzer, seeded with the project's own test programs and with the words of its dialect.
#
# Usage: run.sh FUZZER FOLDER [libFuzzer options]
# FOLDER keeps the corpus, which grows from run to run, and any input that fails.
set -euo pipefail

fuzzer=$1 folder=$2
shift 2
tests=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
dialect=standard
case $(basename "$fuzzer") in
standard) seeds=("$tests/cases/standard/core" "$tests/cases/standard/errors" "$tests/standard/language") ;;
classic) dialect=classic seeds=("$tests/cases/classic" "$tests/cases/classic-errors") ;;
format) seeds=("$tests/format/Inputs" "$tests/cases/standard/core" "$tests/cases/classic") ;;
lsp_messages) seeds=("$tests/lsp/Inputs/seeds") ;;
lsp_text) seeds=("$tests/../examples" "$tests/standard/preprocessor") ;;
preprocessor) seeds=("$tests/standard/preprocessor") ;;
csv | json | storage) seeds=("$tests/packages/Inputs") ;;
*) seeds=("$tests/cases/standard/library") ;;
esac

mkdir -p "$folder/corpus"
# Each ASCII spelling in the dialect's table of tokens is one entry of the dictionary.
LC_ALL=C grep -ohE '"[!#-[^-~]+"' "$tests/../frontend/$dialect"/syntax/*.def | sort -u >"$folder/words"

# The commands compile on a deep stack, and ASan's frames are larger still.
ulimit -s "$(ulimit -Hs)"
export ASAN_OPTIONS=detect_leaks=0:malloc_context_size=4:quarantine_size_mb=32
# These builds have no collector to take back what each fault leaves, hence the room to grow.
exec "$fuzzer" -dict="$folder/words" -artifact_prefix="$folder/" \
    -max_len=4096 -timeout=60 -rss_limit_mb=8192 -malloc_limit_mb=2048 \
    "$@" "$folder/corpus" "${seeds[@]}"
