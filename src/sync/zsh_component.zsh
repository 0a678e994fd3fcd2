# Runs one hook file of the zsh tool: VERB ANSWERS FILE LIBRARIES... -- ARGUMENTS...
# Its answers go to a file, one a line, since the hook may print anything and exit with any code.

typeset -ga _dotfiler_registered_hooks dry_run force quiet
typeset -gA _dotfiler_hook_{check,plan,pull,unpack,post,cleanup,setup}_fn _dotfiler_hook_{component_dir,topology}
typeset -g _dry_run=0 _force=0 dotfiles_dir=$DOTFILER_REPO_DIR script_dir=${DOTFILER_EXECUTABLE:h}
typeset -g _dotfiler_verb=$1 _dotfiler_answers=$2 _dotfiler_file=$3
typeset -ga _dotfiler_libraries=("${(@)argv[4,${argv[(i)--]}-1]}") _dotfiler_arguments=("${(@)argv[${argv[(i)--]}+1,-1]}")
set --

_dotfiler_answer() { print -r -- "$*" >>$_dotfiler_answers }

_dotfiler_fail() {
  _dotfiler_answer failed "$*"
  exit 1
}

# This runs in a subshell. The hook must not go on as if the function had done its work.
command_not_found_handler() {
  if [[ $1 != (_update_*|_dotfiler_*|setup_core*|_path_relative_to) ]]; then
    print -ru2 -- "zsh: command not found: $1"
    return 127
  fi
  _dotfiler_answer lacks $1
  kill -KILL $$
}

_update_register_hook() {
  _dotfiler_registered_hooks+=("$1")
  _dotfiler_hook_check_fn[$1]=${2-}
  _dotfiler_hook_plan_fn[$1]=${3-}
  _dotfiler_hook_pull_fn[$1]=${4-}
  _dotfiler_hook_unpack_fn[$1]=${5-}
  _dotfiler_hook_post_fn[$1]=${6-}
  _dotfiler_hook_cleanup_fn[$1]=${7-}
  _dotfiler_hook_component_dir[$1]=${8-}
  _dotfiler_hook_topology[$1]=${9-}
  _dotfiler_hook_setup_fn[$1]=${10-}
}

_dotfiler_function_of() {
  local key="_dotfiler_hook_$1_fn[$_dotfiler_name]"
  _dotfiler_function=${(P)key}
  [[ -n $_dotfiler_function ]]
}

# PHASE ARGUMENTS... A phase that the component lacks succeeds.
_dotfiler_phase() {
  _dotfiler_function_of $1 || return 0
  whence -- $_dotfiler_function >/dev/null ||
    _dotfiler_fail "the $1 function of $_dotfiler_name, $_dotfiler_function, is not defined"
  log_debug "$_dotfiler_name: $1"
  "$_dotfiler_function" "${@[2,-1]}"
}

_dotfiler_must() { _dotfiler_phase "$@" || _dotfiler_fail "the $1 phase of $_dotfiler_name failed with $?" }

_dotfiler_can_update() { _dotfiler_function_of pull || _dotfiler_function_of unpack || _dotfiler_function_of post }

_dotfiler_check() {
  if _dotfiler_function_of check; then
    _dotfiler_phase check
  else
    # Nothing can tell whether it is behind, so every update runs it.
    [[ $_dotfiler_arguments == --before-update ]] && _dotfiler_can_update
  fi
}

_dotfiler_update() {
  if [[ $_dotfiler_arguments == --force ]]; then
    force=(--force) _force=1
  elif (( $#_dotfiler_registered_hooks > 1 )) && _dotfiler_function_of check; then
    # The file has been found behind, but not which of its components.
    _dotfiler_phase check || return 0
  fi
  typeset -gaU _dotfiler_plan_${_dotfiler_name//[^[:alnum:]]/_}_to_{unpack,remove}
  # A plan often ends in a test, so the zsh tool takes no notice of its status.
  _dotfiler_phase plan --phase=components
  _dotfiler_can_update || return 0
  _dotfiler_must pull --phase=components
  _dotfiler_must unpack
  _dotfiler_must post --phase=components
  _dotfiler_answer yes $_dotfiler_name
}

# The arguments are a component's name, and then those of its function.
_dotfiler_setup() {
  [[ $_dotfiler_name != $_dotfiler_arguments[1] ]] || _dotfiler_must setup "${(@)_dotfiler_arguments[2,-1]}"
}

for _dotfiler_source in $_dotfiler_libraries $_dotfiler_file; do
  source $_dotfiler_source
  (( $? != 126 )) || _dotfiler_fail "zsh cannot read $_dotfiler_source"
done
for _dotfiler_name in $_dotfiler_registered_hooks; do
  case $_dotfiler_verb in
    check) if _dotfiler_check; then _dotfiler_answer yes $_dotfiler_name; fi ;;
    update) _dotfiler_update ;;
    list) if _dotfiler_function_of setup; then _dotfiler_answer yes $_dotfiler_name; fi ;;
    setup) _dotfiler_setup ;;
  esac
done
for _dotfiler_name in $_dotfiler_registered_hooks; do
  if _dotfiler_function_of cleanup && whence -- $_dotfiler_function >/dev/null; then "$_dotfiler_function" || :; fi
done
_dotfiler_answer finished
