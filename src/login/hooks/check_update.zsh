# dotfiler's login check for zsh. dotfiler rewrites this file, so edits do not last.
[[ -o interactive ]] || return 0
# dotfiler has started this shell, only to learn whether it gets here.
if [[ -f ${DOTFILER_SHELL_ANSWERS-} ]]; then
  printf 'zsh=loaded\0' >>"$DOTFILER_SHELL_ANSWERS"
  return 0
fi

# Sets mode, frequency, cache, config, repo, exe and run, which the caller has made local.
function _dotfiler_settings {
  local config_mode=@MODE@ pinned=@PINNED_REPO@ scripts= value= name= context= style= styles=
  mode=$DOTFILER_UPDATE_MODE frequency=$DOTFILER_UPDATE_FREQUENCY
  cache=$HOME/.cache/dotfiles config=@CONFIG@ repo=@REPO@ exe=@EXECUTABLE@
  [[ $XDG_CACHE_HOME != /* ]] || cache=$XDG_CACHE_HOME/dotfiles
  # The rc file may export the XDG folders further down, or not at all, so dotfiler is told the ones that count here.
  if [[ -f $XDG_CONFIG_HOME/dotfiler/config.toml ]]; then config=$XDG_CONFIG_HOME/dotfiler/config.toml
  elif [[ -n @MOVED_CONFIG_HOME@ ]]; then run=(XDG_CONFIG_HOME=@MOVED_CONFIG_HOME@)
  fi
  # No style can have been set unless this module is loaded, and loading it takes time.
  if zmodload -e zsh/zutil; then
    [[ -n $mode ]] || zstyle -s :dotfiler:update mode mode
    [[ -n $mode$config_mode ]] || zstyle -s :omz:update mode mode
    [[ -n $frequency ]] || zstyle -s :dotfiler:update frequency frequency
    zstyle -s :dotfiles:directory path value && pinned=${value/#\~/$HOME}
    zstyle -s :dotfiles:scripts path scripts
    for name context style in @STYLES@; do
      zstyle -s $context $style value || continue
      styles+=$name=$value$'\n'
      [[ -n ${(P)name} ]] || run+=($name=$value)
    done
  fi
  # For the commands that are typed in this shell.
  if [[ -n $styles ]]; then export DOTFILER_ZSTYLES=$styles; else unset DOTFILER_ZSTYLES; fi
  : ${mode:=$config_mode}
  [[ -z $mode && $DISABLE_AUTO_UPDATE == true ]] && mode=disabled
  [[ -z $mode && $DISABLE_UPDATE_PROMPT == true ]] && mode=auto
  pinned=${DOTFILER_REPO:-$pinned}
  repo=${pinned:-$repo}
  [[ -z $scripts || $scripts == /* ]] || scripts=$repo/$scripts
  # The check_update.zsh of a checkout sets this.
  : ${scripts:=$_dotfiler_checkout}
  [[ -n $scripts && -x $scripts/dotfiler ]] && exe=$scripts/dotfiler
  [[ -x $exe ]] || exe=dotfiler
  run+=(DOTFILER_REPO=$pinned DOTFILER_UPDATE_MODE=$mode DOTFILER_UPDATE_FREQUENCY=$frequency)
  run+=(DOTFILER_DEBUG=$DOTFILER_DEBUG DOTFILER_VERBOSE=$DOTFILER_VERBOSE $exe)
  [[ $frequency == <0-9999999999> ]] || frequency=@FREQUENCY@
}

# Runs before each prompt, and each second at one, until the check is over. Then it takes itself away.
function _dotfiler_prompt {
  local _dotfiler_answer=
  () {
    emulate -L zsh
    local since=$_dotfiler_waiting[1] cache=$_dotfiler_waiting[2] first= second= now=${(%):-%D{%s}}
    local -a run
    run=("${(@)_dotfiler_waiting[3,-1]}")
    [[ -t 0 && -t 1 ]] || return 0
    [[ -f $cache/dotfiles_update ]] && { read -r first; read -r second; } 2>/dev/null <$cache/dotfiles_update
    if ! [[ -f $cache/news || $second == FINISHED_EPOCH=<1-99999999999> && ${second#*=} -ge $since ]]; then
      # A check that was killed never ends, so the timer does.
      [[ -o zle ]] && (( now - since < 400 )) && zmodload zsh/sched 2>/dev/null || return 0
      [[ $zsh_scheduled_events == *_dotfiler_prompt* ]] || sched +1 '(( ! $+functions[_dotfiler_prompt] )) || _dotfiler_prompt'
      return 0
    fi
    # The timer has called us while the shell waits for a line. If one has been begun, the next prompt speaks.
    if [[ -f $cache/news ]] && zmodload -e zsh/zle && zle; then
      local typed=yes
      function _dotfiler_typed { typed=$PREBUFFER$BUFFER${CONTEXT#start}${PENDING#0} }
      zle -N _dotfiler_typed && zle _dotfiler_typed
      zle -D _dotfiler_typed
      unfunction _dotfiler_typed
      [[ -z $typed ]] || return 0
      zle -I
    fi
    precmd_functions=(${precmd_functions:#_dotfiler_prompt})
    (( $#precmd_functions )) || unset precmd_functions
    unset _dotfiler_waiting
    unfunction _dotfiler_prompt
    [[ -f $cache/news ]] || return 0
    command env XDG_CACHE_HOME=${cache%/*} $run hook report
    (( $? == 10 )) || return 0
    IFS= read -r '_dotfiler_answer?Update now? [Y/n] ' || { print; return 0; }
    case ${(L)_dotfiler_answer// /} in
      ''|y|yes) _dotfiler_answer=; command env $run update ;;
      n|no) _dotfiler_answer= ;;
      *) print -rs -- $_dotfiler_answer ;;
    esac
    return 0
  }
  # A line that is no answer was typed for the shell, perhaps by an editor, so the shell gets it.
  [[ -z $_dotfiler_answer ]] || eval "$_dotfiler_answer"
  return 0
}

() {
  emulate -L zsh
  setopt no_err_exit no_err_return no_warn_create_global no_warn_nested_var
  local mode frequency cache config repo exe line= now=${(%):-%D{%s}}
  local -a run check
  _dotfiler_settings
  unfunction _dotfiler_settings
  local trace=${DOTFILER_DEBUG:-$DOTFILER_VERBOSE} verdict=

  if [[ $1 != refreshed && $config -nt @SELF@ ]] && command env XDG_DATA_HOME=@DATA_HOME@ $run hook refresh </dev/null &>/dev/null; then
    source @SELF@ refreshed
    return 0
  fi

  [[ -f $cache/dotfiles_update ]] && { read -r line; } 2>/dev/null <$cache/dotfiles_update
  local due=1
  [[ $line == LAST_EPOCH=<1-99999999999> ]] && (( ${line#*=} <= now && now - ${line#*=} < frequency )) && due=

  if [[ $mode == disabled ]]; then verdict='disabled'
  elif [[ -z $due && ! -f $cache/news ]]; then verdict='no check is due'
  elif [[ ! -e $repo/.git || ! -O $repo || ! -w $repo ]]; then verdict="$repo is not a git repo of yours"
  elif ! whence -p git >/dev/null || ! whence -p $exe >/dev/null; then verdict='git or dotfiler is missing'
  fi
  [[ -z $trace ]] || print -ru2 -- "${DOTFILER_DEBUG:+[debug] }dotfiler: mode ${mode:-prompt}, every $frequency s: ${verdict:-going ahead}"
  if [[ -n $verdict ]]; then
    (( ${+_dotfiler_waiting} )) || unfunction _dotfiler_prompt
    return 0
  fi

  check=(env XDG_CACHE_HOME=${cache%/*} $run hook check)
  # A hook that is loaded twice starts one check.
  if (( ${+_dotfiler_waiting} )); then now=$_dotfiler_waiting[1]
  elif [[ -z $due ]]; then now=0
  elif [[ $mode == auto && -n $trace ]]; then command $check </dev/null >&2
  elif [[ $mode == auto ]]; then command $check </dev/null &>/dev/null
  elif [[ -n $trace ]]; then (command $check </dev/null >&2 &)
  else (command $check </dev/null &>/dev/null &)
  fi
  typeset -ga _dotfiler_waiting precmd_functions
  _dotfiler_waiting=($now $cache "${(@)run}")
  precmd_functions=(${precmd_functions:#_dotfiler_prompt} _dotfiler_prompt)
} "${1-}" || :
