# The part of the zsh tool's library that a simple hook needs. Results are in REPLY or reply, as its manual says.

# FOLDER. Prints the remote that its branch follows.
_update_core_get_default_remote() {
  local branch=$(git -C $1 symbolic-ref --quiet --short HEAD)
  git -C $1 config branch.$branch.remote || print origin
}

# FOLDER [REMOTE]. Prints the branch that it follows there, or else the remote's own default.
_update_core_get_default_branch() {
  local branch=$(git -C $1 symbolic-ref --quiet --short HEAD) ref
  ref=$(git -C $1 config branch.$branch.merge) ||
    ref=${${(M)${=$(git -C $1 ls-remote --symref ${2:-origin} HEAD)}:#refs/heads/*}[1]}
  print -r -- ${${ref#refs/heads/}:-main}
}

# SCOPE
_update_core_get_release_channel() {
  zstyle -s $1 release-channel REPLY && [[ $REPLY == (any|all|tip) ]] && REPLY=any || REPLY=release
}

# FOLDER [ADDRESS [EVEN_IF_DIVERGED [SCOPE]]]. 0 if its remote has more, 1 if not, and 2 if that cannot be known.
_update_core_is_available() {
  local remote=$(_update_core_get_default_remote $1) newest=FETCH_HEAD REPLY=any
  [[ -z ${4-} ]] || _update_core_get_release_channel $4
  git -C $1 fetch --quiet --tags -- ${2:-$remote} $(_update_core_get_default_branch $1 $remote) || return 2
  if [[ $REPLY == release ]]; then
    newest=${${(f)"$(git -C $1 tag --list --merged FETCH_HEAD --sort=-v:refname 'v[0-9]*.[0-9]*.[0-9]*')"}[1]}
  fi
  [[ -n $newest ]] && ! git -C $1 merge-base --is-ancestor $newest HEAD || return 1
  [[ ${3-} == 1 ]] || git -C $1 merge-base --is-ancestor HEAD $newest
}

# [--excludes FILE] FOLDER RANGE. The files that the range brings, and those that it takes away.
_update_core_build_file_lists() {
  while [[ $1 == --excludes ]]; do shift 2; done
  local -a compare=(git -C $1 diff --name-only --no-renames -z ${2/../...})
  typeset -ga _update_core_files_to_unpack=(${(0)"$($compare --diff-filter=d)"})
  typeset -ga _update_core_files_to_remove=(${(0)"$($compare --diff-filter=D)"})
}

# FOLDER
_update_core_get_parent_root() {
  local top=$(git -C $1 rev-parse --show-superproject-working-tree 2>/dev/null)
  if [[ -n $top ]]; then reply=(${top:A} superproject)
  elif top=$(git -C $1 rev-parse --show-toplevel 2>/dev/null); then reply=(${top:A} toplevel)
  else reply=('' none)
  fi
}

# FOLDER [SUBTREE_REMOTE]
_update_core_detect_deployment() {
  local -a reply
  _update_core_get_parent_root $1
  if [[ $reply[2] == none ]]; then REPLY=none
  elif [[ $reply[2] == superproject ]]; then REPLY=submodule
  elif [[ $reply[1] == ${1:A} ]]; then REPLY=standalone
  elif [[ -n ${2-} ]]; then REPLY=subtree
  else REPLY=subdir
  fi
}

# FOLDER. One that is ten minutes old was left by a run that died.
_update_core_acquire_lock() {
  local -a abandoned=($1(N/mm+9))
  (( $#abandoned == 0 )) || rmdir $1
  mkdir -p ${1:h} && mkdir $1 2>/dev/null
}

_update_core_release_lock() { rmdir $1 2>/dev/null || : }

# FILE [EXIT_STATUS [MESSAGE]]
_update_core_write_timestamp() {
  mkdir -p ${1:h}
  print -rl -- LAST_EPOCH=${(%):-%D{%s}} ${2:+EXIT_STATUS=$2} ${3:+ERROR=${(q)3}} >|$1
}

# SCOPE
_update_core_get_update_frequency() { zstyle -s $1 frequency REPLY || REPLY=3600 }

# FILE SECONDS [true]. With no file yet, it starts the clock and says no. After a failure it says yes.
_update_core_should_update() {
  [[ ${3-} != true ]] || return 0
  local LAST_EPOCH= EXIT_STATUS= ERROR= now=${(%):-%D{%s}}
  [[ ! -r $1 ]] || source $1
  if [[ -z $LAST_EPOCH ]]; then
    _update_core_write_timestamp $1
    return 1
  fi
  (( EXIT_STATUS != 0 || now - LAST_EPOCH >= ${2:-3600} ))
}

_update_core_safe_rm() { rm -f -- $1 }
