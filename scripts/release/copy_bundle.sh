#!/bin/sh
# Copies the current bundle, built if need be, into the folder given, with what starts it on another machine.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/../.." && pwd -P)
"$root/dotfiler" --version >/dev/null
built=$(cd "$root/dist/current" && pwd -P)
mkdir -p "$1"
cp "$built"/*.js "$built/package.json" "$built/settings" "$root/scripts/release/start.sh" "$1"
