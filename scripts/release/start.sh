# shellcheck shell=sh
# Runs a bundle that was built elsewhere. Sourced by a launcher that has set $self, $bundle and $deno.

# Deno does not start in a folder that has been deleted.
if [ ! -d "${PWD-}" ]; then
  cd /
  export DOTFILER_NO_WORKING_FOLDER=1
fi

flags=''
# shellcheck source=/dev/null
. "${bundle:?}/settings"

# Compiled code is kept with the bundle, and so goes when that does. A user who cannot write there has their own.
cache=$bundle/cache
if [ ! -w "$cache" ] && { [ -e "$cache" ] || [ ! -w "$bundle" ]; }; then
  case ${XDG_CACHE_HOME-} in /*) cache=$XDG_CACHE_HOME ;; *) cache=${HOME-}/.cache ;; esac
  cache=$cache/dotfiler/compiled
fi

# dotfiler gives the caller's DENO_DIR back to its children.
export DOTFILER_CALLER_DENO_DIR="${DENO_DIR-}" DOTFILER_LAUNCHER="${self:?}" DENO_DIR="$cache"
exec "${deno:?}" run --allow-all --quiet --no-config --no-lock --no-npm "$flags" "$bundle/main.js" "$@"
