#!/bin/sh
# bin/dotfiler in a portable release: runs the bundle with the Deno beside it.
set -eu

self=$0
case $self in /*) ;; *) self=$PWD/$self ;; esac
while [ -L "$self" ]; do
  link=$(readlink "$self")
  case $link in /*) self=$link ;; *) self=${self%/*}/$link ;; esac
done
# With no link in its path, the bundle stays the same for this process when an update swaps the version.
root=$(cd -P "${self%/*}/.." 2>/dev/null && pwd)

self=$root/bin/dotfiler
bundle=$root/libexec/dotfiler
deno=$bundle/deno
# shellcheck source=scripts/release/start.sh
. "$bundle/start.sh"
