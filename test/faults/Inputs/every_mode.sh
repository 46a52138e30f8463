#!/bin/sh
# Usage: every_mode.sh BUILD PROGRAM [arguments]
# Runs a program that must fail, in every mode. Prints its output, which must be the same in all.
set -u
bin=$1/bin
program=$2
shift 2

run() {
    name=$1
    shift
    "$@" >"$name.txt" 2>&1
    status=$?
    [ $status = 1 ] || { echo "$name: status $status" && cat "$name.txt" && exit 1; } >&2
    diff jit.txt "$name.txt" >&2 || exit 1
}

[ -e "$program.exe" ] || "$bin/setlc" -w -s "$program" -o "$program.exe" || exit 1
run jit "$bin/setl" "$program" "$@"
run O0 "$bin/setl" -O0 "$program" "$@"
run O2 "$bin/setl" -O2 "$program" "$@"
run stripped "./$program.exe" "$@"
cat jit.txt
