# shellcheck shell=sh
# What install modules and components' hooks are both given. It must mean the same to sh, bash and zsh.

info() { printf '%s\n' "$*"; }
action() { printf '> %s\n' "$*"; }
success() { printf 'ok: %s\n' "$*"; }
warn() { printf 'warning: %s\n' "$*" >&2; }
error() { printf 'error: %s\n' "$*" >&2; }
verbose() { [ -z "${DOTFILER_VERBOSE-}${DOTFILER_DEBUG-}" ] || printf '%s\n' "$*"; }
log_debug() { [ -z "${DOTFILER_DEBUG-}" ] || printf '[debug] %s\n' "$*"; }

# The rest are for what was written for the zsh tool.
report() { info "$@"; }
info_nonl() { printf '%s' "$*"; }
detect_os() { if [ "$(uname)" = Darwin ]; then export DOTFILES_OS=Darwin; else export DOTFILES_OS=Linux; fi; }
os_is_osx() { [ "$DOTFILES_OS" = Darwin ]; }
find_dotfiles_directory() { printf '%s\n' "$DOTFILER_REPO_DIR"; }
find_dotfiles_script_directory() { printf '%s\n' "${DOTFILER_EXECUTABLE%/*}"; }
find_dotfiles_install_directory() { printf '%s\n' "${_dotfiler_modules-$DOTFILER_MODULES_DIR}"; }
find_dotfiles_exclude_file() { printf '%s\n' "$DOTFILER_EXCLUDE_FILE"; }
resolve_dotfiles_path() {
  case $1 in
    /*) printf '%s\n' "$1" ;;
    *) printf '%s\n' "$DOTFILER_REPO_DIR/$1" ;;
  esac
}
