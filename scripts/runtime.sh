# shellcheck shell=sh
# Sourced with $root set. Leaves a Deno at $root/.runtime/deno, and on PATH.

pinned=2.9.6
: "${root:?}"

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
  work=$root/.runtime/npm.$$
  mkdir -p "$work"
  npm install --prefix "$work" --cache "$work/cache" --global=false --ignore-scripts --no-save --no-audit \
    --no-fund --no-update-notifier --include=optional --loglevel=error "deno@$pinned" >/dev/null || true
  # The native file, not the package's Node shim, which adds about 100 ms to every start.
  for binary in "$work"/node_modules/@deno/*/deno; do
    if [ -f "$binary" ] && chmod +x "$binary" && new_enough "$binary"; then
      mv -f "$binary" "$root/.runtime/deno"
    fi
  done
  rm -rf "$work"
  new_enough "$root/.runtime/deno" ||
    fail "npm could not install Deno $pinned" "check the network, or install Deno yourself (https://deno.com)"
}

if ! new_enough "$root/.runtime/deno"; then
  { mkdir -p "$root/.runtime" 2>/dev/null && [ -w "$root/.runtime" ]; } ||
    fail "cannot write to $root, where dotfiler keeps its build" "run it once as the owner of that folder"
  if found=$(command -v deno) && new_enough "$found"; then
    case $found in /*) ;; *) found=$PWD/$found ;; esac
    ln -s "$found" "$root/.runtime/deno.$$"
    mv -f "$root/.runtime/deno.$$" "$root/.runtime/deno"
  else
    install_deno
  fi
fi

PATH=$root/.runtime:$PATH
DENO_DIR=$root/.runtime/cache
DENO_NO_UPDATE_CHECK=1
export PATH DENO_DIR DENO_NO_UPDATE_CHECK
