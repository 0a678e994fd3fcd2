# shellcheck shell=bash
# dotfiler's login check for bash, 3.2 and later. dotfiler rewrites this file, so edits do not last.
# Programs are run as (exec ...), since under set -e a failing "command ..." ends bash 3.2, even in a condition.
case $- in *i*) ;; *) return 0 ;; esac
# dotfiler has started this shell, only to learn whether it gets here.
if [[ -f ${DOTFILER_SHELL_ANSWERS-} ]]; then
  printf 'bash=loaded\0' >>"$DOTFILER_SHELL_ANSWERS"
  return 0
fi

# Runs before each prompt until the check is over, and then takes itself away.
function _dotfiler_prompt {
  local status=$? since=${_dotfiler_waiting[0]} cache=${_dotfiler_waiting[1]} line='' code=0
  local -a run=("${_dotfiler_waiting[@]:2}")
  [[ -t 0 && -t 1 ]] || return "$status"
  if [[ -f $cache/dotfiles_update ]]; then { read -r line && read -r line; } 2>/dev/null <"$cache/dotfiles_update" || :; fi
  [[ -f $cache/news || ($line =~ ^FINISHED_EPOCH=[1-9][0-9]{0,10}$ && ${line#*=} -ge $since) ]] || return "$status"

  unset -v _dotfiler_waiting
  unset -f _dotfiler_prompt
  # shellcheck disable=SC2016
  local call='if declare -F _dotfiler_prompt >/dev/null; then _dotfiler_prompt || :; fi'
  PROMPT_COMMAND=${PROMPT_COMMAND/$'\n'"$call"/}
  PROMPT_COMMAND=${PROMPT_COMMAND/"$call"/}
  [[ -n ${PROMPT_COMMAND[*]} ]] || unset -v PROMPT_COMMAND
  [[ -f $cache/news ]] || return "$status"

  (exec env "XDG_CACHE_HOME=${cache%/*}" "${run[@]}" hook report) || code=$?
  ((code == 10)) || return "$status"
  IFS= read -rp 'Update now? [Y/n] ' line || { echo && return "$status"; }
  case ${line// /} in
    '' | [Yy] | [Yy][Ee][Ss]) (exec env "${run[@]}" update) || : ;;
    [Nn] | [Nn][Oo]) ;;
    # A line that is no answer was typed for the shell, perhaps by an editor, so the shell gets it.
    *) history -s -- "$line" && eval "unset -v status since cache line code run call; $line" ;;
  esac
}

function _dotfiler_login {
  local mode=@MODE@ usual=@FREQUENCY@ pinned=@PINNED_REPO@ repo=@REPO@ exe=@EXECUTABLE@ config=@CONFIG@ self=@SELF@
  local cache=$HOME/.cache/dotfiles config_home=@MOVED_CONFIG_HOME@ frequency=${DOTFILER_UPDATE_FREQUENCY-}
  local trace=${DOTFILER_DEBUG:-${DOTFILER_VERBOSE-}} line='' now='' due=1 verdict=''
  unset -f _dotfiler_login
  mode=${DOTFILER_UPDATE_MODE:-$mode} pinned=${DOTFILER_REPO:-$pinned}
  repo=${pinned:-$repo}
  [[ -x $exe ]] || exe=dotfiler
  [[ ${XDG_CACHE_HOME-} != /* ]] || cache=$XDG_CACHE_HOME/dotfiles
  local -a run=("DOTFILER_REPO=$pinned" "DOTFILER_UPDATE_MODE=$mode" "DOTFILER_UPDATE_FREQUENCY=$frequency"
    "DOTFILER_DEBUG=${DOTFILER_DEBUG-}" "DOTFILER_VERBOSE=${DOTFILER_VERBOSE-}" "$exe")
  # The rc file may export the XDG folders further down, or not at all, so dotfiler is told the ones that count here.
  if [[ -f ${XDG_CONFIG_HOME-}/dotfiler/config.toml ]]; then config=${XDG_CONFIG_HOME-}/dotfiler/config.toml
  elif [[ -n $config_home ]]; then run=("XDG_CONFIG_HOME=$config_home" "${run[@]}")
  fi
  local -a check=(env "XDG_CACHE_HOME=${cache%/*}" "${run[@]}" hook check)
  case $frequency in '' | *[!0-9]* | ???????????*) frequency=$usual ;; esac

  if [[ $1 != refreshed && $config -nt $self ]] && (exec env XDG_DATA_HOME=@DATA_HOME@ "${run[@]}" hook refresh) </dev/null &>/dev/null; then
    # shellcheck disable=SC1090
    source "$self" refreshed
    return
  fi

  if ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 402)); then printf -v now '%(%s)T' -1; else now=$(exec date +%s 2>/dev/null); fi
  if [[ -f $cache/dotfiles_update ]]; then { read -r line; } 2>/dev/null <"$cache/dotfiles_update" || :; fi
  # Only digits may reach the arithmetic, which would run anything else.
  case ${line#LAST_EPOCH=} in
    "$line" | '' | *[!0-9]* | ????????????*) ;;
    *) if ((10#${line#*=} <= now && now - 10#${line#*=} < 10#$frequency)); then due=''; fi ;;
  esac

  if [[ $mode == disabled ]]; then verdict=disabled
  elif [[ -z $due && ! -f $cache/news ]]; then verdict='no check is due'
  elif [[ ! -e $repo/.git || ! -O $repo || ! -w $repo ]]; then verdict="$repo is not a git repo of yours"
  elif ! type -P git >/dev/null || ! type -P "$exe" >/dev/null; then verdict='git or dotfiler is missing'
  fi
  [[ -z $trace ]] || printf '%sdotfiler: mode %s, every %s s: %s\n' "${DOTFILER_DEBUG:+[debug] }" "${mode:-prompt}" "$frequency" "${verdict:-going ahead}" >&2
  if [[ -n $verdict ]]; then
    [[ -n ${_dotfiler_waiting+set} ]] || unset -f _dotfiler_prompt
    return
  fi

  # A hook that is loaded twice starts one check.
  if [[ -n ${_dotfiler_waiting+set} ]]; then now=${_dotfiler_waiting[0]}
  elif [[ -z $due ]]; then now=0
  elif [[ $mode == auto && -n $trace ]]; then (exec "${check[@]}") </dev/null >&2
  elif [[ $mode == auto ]]; then (exec "${check[@]}") </dev/null &>/dev/null
  elif [[ -n $trace ]]; then (exec "${check[@]}" </dev/null >&2 &)
  else (exec "${check[@]}" </dev/null &>/dev/null &)
  fi
  # Last, so that the user's own prompt command sees the true $?; guarded, since the variable may be exported.
  # shellcheck disable=SC2016
  local call='if declare -F _dotfiler_prompt >/dev/null; then _dotfiler_prompt || :; fi'
  [[ ${PROMPT_COMMAND-} == *"$call"* ]] || PROMPT_COMMAND=${PROMPT_COMMAND:+$PROMPT_COMMAND$'\n'}$call
  _dotfiler_waiting=("$now" "$cache" "${run[@]}")
}

_dotfiler_login "${1-}" || :
