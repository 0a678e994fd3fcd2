#!/bin/sh
# Installs dotfiler under ~/.local, then runs it with the arguments given. DOTFILER_RELEASE_URL says where the release is.
#
# A shell runs nothing in these braces until it has read the last one, so a copy that was cut off does nothing.
{
  set -eu

  # `deno task release --url` fills this in.
  built_in_url=''
  oldest_glibc=2.27
  export_hint="on a machine where dotfiler runs, 'dotfiler export | ssh HOST tar -x' sends your dotfiles here"

  say() { printf '%s\n' "$@" >&2; }
  has() { command -v "$1" >/dev/null 2>&1; }
  exists() { [ -e "$1" ] || [ -L "$1" ]; }
  has_terminal() { (: </dev/tty) 2>/dev/null; }
  # shellcheck disable=SC3013 # -ef is POSIX since 2024, and every sh had it before.
  is_same_file() { [ "$1" -ef "$2" ]; }

  fail() {
    say "error: $1" "hint: $2"
    exit 1
  }

  # With a tilde at the end, 1.0.0 sorts after 1.0.0-rc.1.
  is_older() {
    oldest=$(printf '%s~\n' "$1" "$2" | LC_ALL=C sort -t . -k 1,1n -k 2,2n -k 3,3n | head -n 1)
    [ "$oldest" != "$2~" ]
  }

  # A machine with neither program does not tell. There, the trial start decides.
  check_libc() {
    libc=$(ldd --version 2>&1 || true; getconf GNU_LIBC_VERSION 2>/dev/null || true)
    case $libc in *musl*) fail "dotfiler needs glibc, and this machine has musl" "$export_hint" ;; esac
    glibc=$(printf '%s\n' "$libc" | sed -n -e 's/^ldd .* \(2\.[0-9][0-9]*\).*/\1/p' -e 's/^glibc //p' | head -n 1)
    if [ -n "$glibc" ] && is_older "$glibc" "$oldest_glibc"; then
      fail "dotfiler needs glibc $oldest_glibc or newer, and this machine has $glibc" "$export_hint"
    fi
  }

  find_platform() {
    machine="$(uname -s) $(uname -m)"
    case $machine in
      "Linux x86_64") platform=linux-x64 ;;
      "Linux aarch64" | "Linux arm64") platform=linux-arm64 ;;
      "Darwin x86_64") platform=macos-x64 ;;
      "Darwin arm64") platform=macos-arm64 ;;
      *) fail "dotfiler runs on Linux and macOS, on x64 and arm64, and this is $machine" "$export_hint" ;;
    esac
    case $platform in linux-*) check_libc ;; esac
  }

  find_url() {
    url=${DOTFILER_RELEASE_URL:-$built_in_url}
    [ -n "$url" ] || url=$(cat "$top/current/url" 2>/dev/null) || true
    [ -n "$url" ] || fail "this get.sh does not know the address of the release" \
      "give the address that get.sh came from: curl -fsSL ADDRESS/get.sh | DOTFILER_RELEASE_URL=ADDRESS sh"
    url=${url%/}
    shown_url=$(printf '%s\n' "$url" | sed 's|://[^/]*@|://|')
    case $url in
      file:///*) ;;
      http://?* | https://?*)
        has curl || has wget || fail "neither curl nor wget is installed" "install one of them, then run this again"
        ;;
      *) fail "$shown_url is not an address" "start DOTFILER_RELEASE_URL with https://, http:// or file:///" ;;
    esac
  }

  # Prints a file of the release. A transfer that stalls is given up, except by busybox, which may have no flag for it.
  download() {
    if [ "${url#file://}" != "$url" ]; then
      cat "${url#file://}/$1"
    elif has curl; then
      curl -fsSL --connect-timeout 30 --speed-limit 1 --speed-time 30 "$url/$1"
    elif wget --version >/dev/null 2>&1; then
      wget -q -T 30 -t 1 -O - "$url/$1"
    else
      wget -q -O - "$url/$1"
    fi </dev/null || fail "cannot download $shown_url/$1" \
      "check the network and that address, then run this again; DOTFILER_RELEASE_URL gives another address"
  }

  # Prints the SHA-256 of standard input.
  digest() {
    $hasher | sed -n 's/.*\([0-9a-f]\{64\}\).*/\1/p'
  }

  find_hasher() {
    for hasher in sha256sum "shasum -a 256" sha256 "openssl dgst -sha256"; do
      if has "${hasher%% *}" && [ -n "$(digest </dev/null 2>/dev/null)" ]; then return; fi
    done
    fail "there is no program to check the download with" "install sha256sum, shasum or openssl, then run this again"
  }

  find_release() {
    sums=$(download SHA256SUMS)
    found=$(printf '%s\n' "$sums" |
      sed -n "s/^\([0-9a-f]\{64\}\) [ *]dotfiler-\([0-9][0-9A-Za-z.+-]*\)-$platform\.tar\.gz\$/\1 \2/p" | head -n 1)
    [ -n "$found" ] || fail "$shown_url/SHA256SUMS names no archive for $platform" \
      "check that address, or build the archive with: deno task release $platform"
    wanted_digest=${found% *} version=${found#* }
    name=dotfiler-$version-$platform
  }

  # What root makes in a user's folder, as under sudo, is given to that user.
  give_to_user() {
    # shellcheck disable=SC2012,SC3067 # stat has no flags that every system shares.
    if [ "$(id -u)" -eq 0 ] && [ ! -O "${1%/*}/." ]; then
      chown -Rh "$(ls -nd "${1%/*}/." | awk '{ print $3 ":" $4 }')" "$1" || true
    fi
  }

  make_folder() {
    [ -d "${1:-/}" ] || { make_folder "${1%/*}" && mkdir -p "$1" && give_to_user "$1"; }
  }

  require_folder() {
    { make_folder "$1" && [ -w "$1" ]; } || fail "cannot write to $1" "check the owner and mode of that folder"
  }

  # Whether ~/.local/PATH is a link that this script made.
  is_ours() {
    case $(readlink "$prefix/$1") in */lib/dotfiler/current/"$1") ;; *) is_same_file "$prefix/$1" "$top/current/$1" ;; esac
  }

  # Sets `backup` if the user agrees to have their own ~/.local/bin/dotfiler moved there.
  ask_about_program() {
    backup=''
    if ! exists "$program" || is_ours bin/dotfiler; then return; fi
    backup=$program.old
    while exists "$backup"; do backup=$backup.old; done
    answer=''
    if [ -t 2 ] && has_terminal; then
      printf '%s is not from this installer. Move it to %s? [y/N] ' "$program" "$backup" >&2
      read -r answer </dev/tty || true
    fi
    case $answer in
      [yY] | [yY][eE][sS]) ;;
      *) fail "$program is not from this installer, so nothing was installed" "move it away, then run this again" ;;
    esac
  }

  # Removes what earlier runs left, except the folder $1. A portable dotfiler loads its code as it needs it, so a folder
  # also stays while a command line names it. Another installer's stays while the process in its name lives.
  remove_old() {
    if [ -d /proc/self ]; then
      running=$(cat /proc/[0-9]*/cmdline 2>/dev/null | tr '\0' ' ')
    else
      running=$(ps -A -ww -o args 2>/dev/null) || true
    fi
    for old in "$top"/release_*_*_*; do
      case $running in *"/${old##*/}/"*) continue ;; esac
      if [ "${old##*_}" != $$ ] && kill -0 "${old##*_}" 2>/dev/null; then continue; fi
      is_same_file "$old" "$top/current" || [ "${old##*/}" = "$1" ] || rm -rf "$old" || true
    done
  }

  unpack() {
    download "$name.tar.gz" >"$folder/archive"
    [ "$(digest <"$folder/archive")" = "$wanted_digest" ] ||
      fail "$name.tar.gz does not match its SHA-256 in SHA256SUMS, so nothing was installed" \
        "run this again; if it still fails, the release at $shown_url is damaged"
    # With -o, root does not take the owners from the archive.
    (cd "$folder" && tar -xozf - <archive && mv "$name"/* . && rm -r archive "$name") ||
      fail "cannot unpack $name.tar.gz into $top" "mend what is named above, such as a full disk, then run this again"
  }

  starts() {
    output=$("$1/bin/dotfiler" --version 2>&1 </dev/null) &&
      printf '%s\n' "$output" | grep -qxF "dotfiler $version"
  }

  # The address may hold a password.
  remember_url() {
    (umask 077 && printf '%s\n' "$url" >"$1/url.$$") && mv -f "$1/url.$$" "$1/url" && give_to_user "$1/url"
  }

  # Each install has a new folder, and takes effect when the link `current` is renamed over the old one.
  install_version() {
    previous=$(readlink "$top/current") || true
    # First too, so that runs which are killed cannot fill the disk.
    remove_old "$previous"
    folder=$top/release_${version}_$(date +%s)_$$
    mkdir "$folder"
    trap 'is_same_file "$folder" "$top/current" || rm -rf "$folder"; rmdir "$top" 2>/dev/null || true' EXIT
    trap 'exit 1' HUP INT TERM
    say "Downloading dotfiler $version for $platform"
    unpack
    starts "$folder" ||
      fail "dotfiler $version does not start on this machine, so it was not installed: ${output:-it printed nothing}" \
        "on Linux it needs glibc $oldest_glibc or newer; $export_hint"
    echo "$wanted_digest" >"$folder/sha256"
    remember_url "$folder"
    ln -s "${folder##*/}" "$folder/current"
    give_to_user "$folder"
    # After a power cut, the link must not lead to files that never reached the disk.
    sync -f "$folder" 2>/dev/null || sync || true
    # Given the old link's own name, mv would follow it.
    mv -f "$folder/current" "$top/"
    # The previous version stays: a dotfiler may be starting from it at this moment.
    remove_old "$previous"
  }

  # Links ~/.local/PATH to the same path in the current version. A relative link outlasts a renaming of the home.
  link() {
    if is_ours "$1" && is_same_file "$prefix/$1" "$top/current/$1"; then return; fi
    if exists "$prefix/$1" && ! is_ours "$1"; then
      say "$prefix/$1 is not from this installer, and stays as it is."
      return
    fi
    make_folder "$prefix/${1%/*}" || return
    to=$(echo "${1%/*}" | sed 's|[^/][^/]*|..|g')/lib/dotfiler
    is_same_file "$prefix/${1%/*}/$to" "$top" || to=$top
    ln -sf "$to/current/$1" "$prefix/$1" && give_to_user "$prefix/$1"
  }

  report_path() {
    case :$PATH: in
      *:"$prefix/bin":* | *:"$prefix/bin/":*)
        first=$(command -v dotfiler) || true
        is_same_file "$first" "$program" || say "warning: $first comes before $program on PATH" \
          "hint: remove it, or put $prefix/bin first"
        ;;
      *)
        say "warning: $prefix/bin is not on PATH" \
          "hint: add this to your shell profile: export PATH=\"\$HOME/.local/bin:\$PATH\""
        ;;
    esac
  }

  prepare() {
    umask u+rwx,go-w
    find_platform
    find_url
    has tar || fail "tar is not installed" "install it, then run this again"
    find_hasher
    if exists "$top/current" && [ ! -L "$top/current" ]; then
      fail "$top/current is not from this installer" "move it away, then run this again"
    fi
    find_release
  }

  install() {
    prepare
    ask_about_program
    is_ours bin/dotfiler || require_folder "$prefix/bin"
    require_folder "$top"
    if [ "$(cat "$top/current/sha256" 2>/dev/null)" = "$wanted_digest" ] && starts "$top/current"; then
      remember_url "$top/current"
      say "dotfiler $version is already installed."
    else
      before=$(readlink "$top/current" | sed -n 's/^release_\([^_]*\)_.*/\1/p')
      install_version
      if [ -n "$before" ] && is_older "$version" "$before"; then before="the newer $before"; fi
      say "Installed dotfiler $version as $program${before:+, in place of $before}."
    fi
    [ -z "$backup" ] || mv "$program" "$backup"
    link bin/dotfiler || fail "cannot make the link $program" "check the owner and mode of its folder"
    for extra in man/man1/dotfiler.1 bash-completion/completions/dotfiler zsh/site-functions/_dotfiler \
      fish/vendor_completions.d/dotfiler.fish; do
      link "share/$extra" || say "warning: cannot make the link $prefix/share/$extra" "hint: dotfiler works without it"
    done
    report_path
  }

  # For `dotfiler update-self`, which has chosen the version. The links in ~/.local need no change.
  update() {
    prepare
    [ "$version" = "$DOTFILER_UPDATE_TO" ] ||
      fail "the release at $shown_url changed to $version meanwhile" "run this again"
    require_folder "$top"
    install_version
  }

  if [ -n "${DOTFILER_UPDATE_FOLDER-}" ]; then
    top=$DOTFILER_UPDATE_FOLDER
    update
    exit
  fi

  case ${HOME-} in /*) ;; *) fail "HOME is not set to an absolute path" "set HOME to your home folder" ;; esac
  prefix=${HOME%/}/.local
  top=$prefix/lib/dotfiler
  program=$prefix/bin/dotfiler
  # In a subshell, so that dotfiler gets the caller's umask.
  (install)
  [ $# -gt 0 ] || exit 0
  # Standard input is the pipe that this script came through.
  if [ ! -t 0 ] && has_terminal; then exec "$program" "$@" </dev/tty; fi
  exec "$program" "$@"
}
