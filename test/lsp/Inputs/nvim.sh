#!/bin/bash
# Unpacks a test into a folder, and runs its test.lua in Neovim with the set-up that the manual gives.
#
# Usage: nvim.sh TEST FOLDER
set -euo pipefail

inputs=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
rm -rf "$2"
split-file "$1" "$2"
cd "$2"
mkdir .git
export HOME=$PWD/.home XDG_CACHE_HOME=$PWD/.home XDG_STATE_HOME=$PWD/.home
exec "${NVIM_COMMAND:-nvim}" --headless -n -i NONE -u "$inputs/../../../docs/editors/setl.lua" \
    -S "$inputs/client.lua" </dev/null
