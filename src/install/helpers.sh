# shellcheck shell=sh
# Loaded before a shell module, after manage/shell_helpers.sh. It must mean the same to sh, bash and zsh.

print_section() { printf '\n== %s ==\n' "$*"; }
print_subsection() { printf -- '-- %s --\n' "$*"; }

force_install() { [ "${FORCE_INSTALL-0}" = 1 ]; }

# True if the profile is any of those given.
check_profile() {
  while [ $# -gt 0 ]; do
    [ "$1" != "$INSTALL_PROFILE" ] || return 0
    shift
  done
  return 1
}
check_profile_not() { ! check_profile "$@"; }

# Under WSL, one of Windows' programs counts only if it is asked for as such.
command_exists() {
  _dotfiler_found=$(command -v "$1" 2>/dev/null) || return 1
  [ -n "${DOTFILER_WINDOWS_PATH-}" ] || return 0
  case $1 in *.exe | */*) return 0 ;; esac
  case :${DOTFILER_WINDOWS_PATH-}: in *:"${_dotfiler_found%/*}":*) return 1 ;; esac
}
# Like command_exists, but under --force nothing counts as installed.
check_command() { ! force_install && command_exists "$1"; }

_dotfiler_get() {
  "$DOTFILER_EXECUTABLE" install-helper "$@" || return
  hash -r 2>/dev/null || :
}
install_package() {
  if [ "${1-}" != --cask ]; then
    _dotfiler_get system "$@"
  else
    shift
    if os_is_osx; then _dotfiler_get cask "$@"; else _dotfiler_get system "$@"; fi
  fi
}
install_npm_package() { _dotfiler_get npm "$@"; }
install_cargo_package() { _dotfiler_get cargo "$@"; }
pip_install() { _dotfiler_get uv "$@"; }

# install_using_git NAME URL DIR [FUNCTION]. The function runs after a clone, and again if it did not finish.
install_using_git() {
  if [ $# -lt 3 ]; then
    error 'usage: install_using_git NAME URL DIR [FUNCTION]'
    return 2
  fi
  if [ ! -e "$3/.git" ] || force_install; then
    _dotfiler_get git "$2" "$3" "$PWD" || return
    [ -z "${4-}" ] || [ ! -d "$3/.git" ] || : >"$3/.git/dotfiler-unfinished"
  fi
  if [ -n "${4-}" ] && [ -e "$3/.git/dotfiler-unfinished" ]; then
    (cd "$3" && "$4") || return
    rm -f "$3/.git/dotfiler-unfinished"
  fi
}

add_final_instruction() { printf '%s\0' "$*" >>"$DOTFILER_RUN_DIR/instructions"; }

# The next module gets this one's PATH.
_dotfiler_finish() { printf '%s' "$PATH" >"$DOTFILER_RUN_DIR/path"; }
trap _dotfiler_finish EXIT

_dotfiler_call() {
  if ! command -v "$1" >/dev/null 2>&1; then
    error "the module defines no function $1"
    exit 127
  fi
  "$1"
}
