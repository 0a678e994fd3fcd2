#!/usr/bin/env zsh
# For an rc file that has the zsh tool's line: this loads dotfiler's login hook, which it writes if need be.
if [[ $zsh_eval_context == toplevel && -f $0 ]]; then
  exec "${0:A:h}/dotfiler" check-updates "$@"
fi
[[ -o interactive ]] || return 0

() {
  emulate -L zsh
  local _dotfiler_checkout=${1:A:h} mode=$DOTFILER_UPDATE_MODE data_home=$HOME/.local/share
  [[ $XDG_DATA_HOME != /* ]] || data_home=$XDG_DATA_HOME
  local hook=$data_home/dotfiler/check_update.zsh
  if [[ ! -r $hook ]]; then
    # dotfiler's first start may download Deno, which a login must not do if the check is switched off.
    [[ -n $mode ]] || zstyle -s :dotfiler:update mode mode || zstyle -s :omz:update mode mode
    [[ $mode == disabled || -z $mode && $DISABLE_AUTO_UPDATE == true || -f $DOTFILER_SHELL_ANSWERS ]] && return 0
    if ! XDG_DATA_HOME=$data_home command sh $_dotfiler_checkout/dotfiler hook refresh --quiet </dev/null; then
      print -ru2 -- "dotfiler: until that is mended, there is no check for updates"
      return 0
    fi
  fi
  [[ ! -r $hook ]] || source $hook checkout
  return 0
} "${(%):-%x}"
