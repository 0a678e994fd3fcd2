# shellcheck shell=bash
# Made from dotfiler's command tree by `deno task generate`. Edits do not last.

# Reads the locals of _dotfiler. It is apart because bash 3.2 misreads a case or a comment in a substitution.
_dotfiler_offers() {
  case $source in
    flags) compgen -W "$flags" -- "$current" ;;
    commands) compgen -W "$commands" -- "$current" ;;
    files) compgen -f -- "$current" ;;
    folders) compgen -d -- "$current" ;;
    nothing) ;;
    # Not through compgen -W, which would run what a name holds.
    *) command "${call[@]}" names "$source" 2>/dev/null | while IFS= read -r word; do
      [[ $word != "$current"* ]] || printf '%q\n' "$word"
    done ;;
  esac
}

_dotfiler() {
  local current path='' source='' flags='' commands='' many=0 count=0 i last word
  local -a words=() operands=() call=("${COMP_WORDS[0]/#\~/$HOME}")
  # --flag=value is one word to bash 3.2, and three to later ones. Here it is two.
  for ((i = 1; i <= COMP_CWORD; i++)); do
    word=${COMP_WORDS[i]-}
    case $word in
      --*=*) words+=("${word%%=*}" "${word#*=}") ;;
      =) ((i < COMP_CWORD)) || words+=('') ;;
      *) words+=("$word") ;;
    esac
  done
  last=$((${#words[@]} - 1))
  current=${words[last]}
  for ((i = 0; i < last; i++)); do
    word=${words[i]}
    if [[ -n $source ]]; then
      [[ ${words[i - 1]} != --repo-dir ]] || call+=(--repo-dir "$word")
      source=''
      continue
    fi
    case $word in
      -*) case $path/$word in
        'setup'/-C | 'setup'/--component) source=nothing ;;
        'setup'/-B | 'setup'/--bootstrap-hook) source=files ;;
        'status'/--why) source=files ;;
        'history'/--keep) source=nothing ;;
        'update'/-c | 'update'/--commit-hash) source=nothing ;;
        'update'/-r | 'update'/--range) source=nothing ;;
        'update'/--update-phases) source=nothing ;;
        'install'/--from) source=module ;;
        'export'/-o | 'export'/--output) source=files ;;
        'migrate'/--from) source=tool ;;
        'sync'/-m | 'sync'/--message) source=nothing ;;
        'sync'/--prefer) source=nothing ;;
        'sync'/--dropped) source=nothing ;;
        'commit'/-m | 'commit'/--message) source=nothing ;;
        */--repo-dir) source=folders ;;
        */--link-dest) source=folders ;;
        */--profile) source=profile ;;
        */--package) source=package ;;
        */--tag) source=tag ;;
        */--excludes) source=files ;;
        */--ignore) source=nothing ;;
      esac ;;
      *) case ${path:+$path }$word in
        'init' | 'setup' | 'ingest' | 'status' | 'diff' | 'list' | 'cat' | 'edit' | 'skip' | 'unlink' | 'undo' | 'history' | 'check-updates' | 'update' | 'hook' | 'hook install' | 'hook remove' | 'hook zsh' | 'hook bash' | 'hook fish' | 'update-self' | 'install' | 'install-module' | 'export' | 'repo' | 'repo list' | 'repo add' | 'repo remove' | 'repo use' | 'repo move' | 'repo path' | 'config' | 'config get' | 'config set' | 'config unset' | 'secrets' | 'secrets key' | 'secrets allow' | 'secrets revoke' | 'secrets rekey' | 'migrate' | 'sync' | 'add' | 'commit' | 'push' | 'git' | 'cd' | 'gui' | 'doctor' | 'completions') path=${path:+$path }$word ;;
        *) count=$((count + 1)) ;;
      esac ;;
    esac
  done

  case $path in
    '')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      commands='init setup ingest status diff list cat edit skip unlink undo history check-updates update hook update-self install install-module export repo config secrets migrate sync add commit push git cd gui doctor completions' ;;
    'init')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version --install'
      operands=(folders) many=0 ;;
    'setup')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose -g --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version -s --setup -i --ingest -t --track -x --untrack -u --unpack -U --force-unpack -d --diff -C --component --list-components --bootstrap -B --bootstrap-hook --allow-secrets'
      operands=(files) many=1 ;;
    'ingest')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version --changed --copy --template --encrypt --merge --key --allow-secrets'
      operands=(files) many=1 ;;
    'status')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version -a --all --check --fetch --json --why'
      operands=(files) many=1 ;;
    'diff')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version --outgoing'
      operands=(files) many=1 ;;
    'list')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version --profiles --packages --json'
      operands=(files) many=1 ;;
    'cat')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version --secrets'
      operands=(files) many=1 ;;
    'edit')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=(files) many=0 ;;
    'skip')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version --undo'
      operands=(files) many=1 ;;
    'unlink')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version --restore'
      operands=(files) many=1 ;;
    'undo')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version --force'
      operands=(run) many=0 ;;
    'history')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version --json --prune --keep'
      operands=(run) many=0 ;;
    'check-updates')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose -d --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version -f --force --json'
      operands=() many=0 ;;
    'update')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose -d --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version -c --commit-hash -r --range --externals -f --force --update-phases'
      operands=(files) many=1 ;;
    'hook')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      commands='install remove zsh bash fish' ;;
    'hook install')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=(shell) many=0 ;;
    'hook remove')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=(shell) many=0 ;;
    'hook zsh')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=() many=0 ;;
    'hook bash')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=() many=0 ;;
    'hook fish')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=() many=0 ;;
    'update-self')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose -d --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version -f --force'
      operands=() many=0 ;;
    'install')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest -p --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version -f --force --list --init --keep-going --from'
      operands=() many=0 ;;
    'install-module')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest -p --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version -f --force'
      operands=(module nothing) many=0 ;;
    'export')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version -o --output --secrets'
      operands=() many=0 ;;
    'repo')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      commands='list add remove use move path' ;;
    'repo list')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version --json'
      operands=() many=0 ;;
    'repo add')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=(nothing folders) many=0 ;;
    'repo remove')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=(repo) many=0 ;;
    'repo use')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=(repo) many=0 ;;
    'repo move')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=(repo folders) many=0 ;;
    'repo path')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=(repo) many=0 ;;
    'config')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      commands='get set unset' ;;
    'config get')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=(key) many=0 ;;
    'config set')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=(key nothing) many=0 ;;
    'config unset')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=(key) many=0 ;;
    'secrets')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      commands='key allow revoke rekey' ;;
    'secrets key')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=() many=0 ;;
    'secrets allow')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=(key) many=1 ;;
    'secrets revoke')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version -f --force'
      operands=(key) many=1 ;;
    'secrets rekey')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=() many=0 ;;
    'migrate')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version --from'
      operands=(files) many=0 ;;
    'sync')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version -m --message --prefer --changed --squash --dropped --allow-secrets'
      operands=() many=0 ;;
    'add')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version -A --all --allow-secrets'
      operands=(files) many=1 ;;
    'commit')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version -m --message -a --all --allow-secrets'
      operands=(nothing) many=0 ;;
    'push')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version --allow-secrets'
      operands=() many=0 ;;
    'git')
      flags=''
      operands=(files) many=1 ;;
    'cd')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=() many=0 ;;
    'gui')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=() many=0 ;;
    'doctor')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version --json'
      operands=() many=0 ;;
    'completions')
      flags='-D --dry-run -y --yes -n --no -q --quiet -v --verbose --debug --repo-dir --link-dest --profile --package --tag --excludes --ignore --no-hooks --no-color -h --help -V --version'
      operands=(shell) many=0 ;;
  esac
  ((many && count >= ${#operands[@]})) && count=$((${#operands[@]} - 1))
  [[ -n $source ]] || case $current in
    -*) source=flags ;;
    *) source=${commands:+commands} && : "${source:=${operands[count]-nothing}}" ;;
  esac

  COMPREPLY=()
  if [[ $source == files || $source == folders ]]; then
    # Bash 3.2 has no compopt. There, to look for a file has the same effect.
    compopt -o filenames 2>/dev/null || compgen -f /dev/null/ >/dev/null
  fi
  while IFS= read -r word; do COMPREPLY+=("$word"); done < <(_dotfiler_offers)
}

complete -F _dotfiler dotfiler
