# The zsh tool ran all its modules in one shell. Here each has its own, and hands on its variables and its new functions.

install_dir=$_dotfiler_modules script_dir=${DOTFILER_EXECUTABLE:h}
typeset -ga final_instructions

# PATH is the user's, as it was there. A program in a folder such as ~/.cargo/bin can still be run.
_dotfiler_tool() { PATH=$DOTFILER_TOOL_PATH whence -p -- $1 }

command_not_found_handler() {
  local program
  program=$(_dotfiler_tool $1) && exec $program "${@[2,-1]}"
  print -ru2 -- "zsh: command not found: $1"
  return 127
}

functions[_dotfiler_on_path]=$functions[command_exists]
command_exists() { _dotfiler_on_path $1 || _dotfiler_tool $1 >/dev/null }

_dotfiler_take_over() {
  typeset -gA _dotfiler_functions=("${(@kv)functions}")
  _dotfiler_handed_on=$DOTFILER_RUN_DIR/shell
}

_dotfiler_hand_on() {
  emulate -L zsh
  local _dotfiler_name _dotfiler_type
  for _dotfiler_name in $final_instructions; do add_final_instruction $_dotfiler_name; done
  [[ -n $_dotfiler_handed_on ]] || return 0
  {
    for _dotfiler_name _dotfiler_type in "${(@kv)parameters}"; do
      case $_dotfiler_name:$_dotfiler_type in
        (_dotfiler_*|module_(name|description|main_function):*|(install_dir|final_instructions):*) ;;
        ((PATH|PWD|OLDPWD|SHLVL|_|ZSH_*|zsh_*):*|*:*(readonly|local|undefined)*) ;;
        (*:scalar*export*special*) print -r -- "export $_dotfiler_name=${(qq)${(P)_dotfiler_name}}" ;;
        (*:*special*) ;;
        (*) typeset -p -- $_dotfiler_name ;;
      esac
    done
    for _dotfiler_name in ${(k)functions}; do
      [[ $functions[$_dotfiler_name] == "$_dotfiler_functions[$_dotfiler_name]" ]] || typeset -f -- $_dotfiler_name
    done
  } >|$_dotfiler_handed_on
}

trap '_dotfiler_finish; _dotfiler_hand_on' EXIT
