# shellcheck shell=sh
# Sourced with $root set. Leaves a Deno in .runtime there, or in $work if that is set, and on PATH.

pinned=2.9.6
runtime=${work:-${root:?}}/.runtime

new_enough() {
  "$1" --version 2>/dev/null | awk -v want="$pinned" 'NR == 1 {
    split($2, a, "."); split(want, b, ".")
    ok = a[1] * 1e6 + a[2] * 1e3 + a[3] >= b[1] * 1e6 + b[2] * 1e3 + b[3]
  } END { exit !ok }'
}

fail() {
  printf 'error: %s\nhint: %s\n' "$1" "$2" >&2
  exit 1
}

# Installs into a folder of this process's own, so that two at once cannot spoil each other's work.
install_deno() {
  command -v npm >/dev/null 2>&1 ||
    fail "dotfiler needs Deno $pinned or newer, and found neither that nor npm to fetch it" \
      "install Deno (https://deno.com) or npm, then run this again"
  echo "dotfiler: fetching Deno $pinned with npm (once)" >&2
  fetched=$runtime/npm.$$
  mkdir -p "$fetched"
  npm install --prefix "$fetched" --cache "$fetched/cache" --global=false --ignore-scripts --no-save --no-audit \
    --no-fund --no-update-notifier --include=optional --loglevel=error "deno@$pinned" >/dev/null || true
  # The native file, not the package's Node shim, which adds about 100 ms to every start.
  for binary in "$fetched"/node_modules/@deno/*/deno; do
    if [ -f "$binary" ] && chmod +x "$binary" && new_enough "$binary"; then
      mv -f "$binary" "$runtime/deno"
    fi
  done
  rm -rf "$fetched"
  new_enough "$runtime/deno" ||
    fail "npm could not install Deno $pinned" "check the network, or install Deno yourself (https://deno.com)"
}

if ! new_enough "$runtime/deno"; then
  { mkdir -p "$runtime" 2>/dev/null && [ -w "$runtime" ]; } ||
    fail "cannot write to $runtime, where dotfiler keeps its build" "check the owner of that folder"
  # In an npm install, npm has brought one.
  for found in "$root"/node_modules/@deno/*/deno "$root"/../@deno/*/deno "$(command -v deno || true)"; do
    ! new_enough "$found" || break
  done
  if new_enough "$found"; then
    case $found in /*) ;; *) found=$PWD/$found ;; esac
    ln -s "$found" "$runtime/deno.$$"
    mv -f "$runtime/deno.$$" "$runtime/deno"
  else
    install_deno
  fi
fi

PATH=$runtime:$PATH
DENO_DIR=$runtime/cache
DENO_NO_UPDATE_CHECK=1
export PATH DENO_DIR DENO_NO_UPDATE_CHECK
