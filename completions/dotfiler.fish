# Made from dotfiler's command tree by `deno task generate`. Edits do not last.

# Whether the line names this command, and has that many operands after it.
function __dotfiler_at --argument-names position
    set -l words
    set -l skip
    for word in (commandline -opc)[2..]
        if test -n "$skip"
            set skip
        else if contains -- $word --repo-dir --link-dest --profile --package --tag --excludes --ignore -C --component -B --bootstrap-hook --why --keep -c --commit-hash -r --range --update-phases -p --from -o --output -m --message --prefer --dropped
            set skip yes
        else if not string match -q -- '-*' $word
            set -a words $word
        end
    end
    set -l path $argv[2..]
    set -l depth (count $path)
    test $depth -eq 0; or test "$words[1..$depth]" = "$path"; or return 1
    test $position = any; or test (math (count $words) - $depth) -eq $position
end

function __dotfiler_names
    set -l words (commandline -opc)
    set -l at (contains -i -- --repo-dir $words); and set -a argv --repo-dir $words[(math $at + 1)]
    set -l program (string replace -r '^~' ~ -- $words[1])
    command $program names $argv 2>/dev/null
end

complete -c dotfiler -f
complete -c dotfiler -s D -l dry-run -d 'show what would happen, and change nothing'
complete -c dotfiler -s y -l yes -d 'answer yes: back up and replace what is in the way'
complete -c dotfiler -s n -l no -d 'answer no: keep what is in the way'
complete -c dotfiler -s q -l quiet -d 'print only problems'
complete -c dotfiler -s v -l verbose -d 'print more'
complete -c dotfiler -l debug -d 'trace each step, and print a stack trace with an error'
complete -c dotfiler -l repo-dir -r -f -a '(__fish_complete_directories)' -d 'the dotfiles repo'
complete -c dotfiler -l link-dest -r -f -a '(__fish_complete_directories)' -d 'the folder to treat as the home'
complete -c dotfiler -l profile -r -f -a '(__dotfiler_names profile)' -d 'the profile to use'
complete -c dotfiler -l package -r -f -a '(__dotfiler_names package)' -d 'only this package; for ingest, the one to go into'
complete -c dotfiler -l tag -r -f -a '(__dotfiler_names tag)' -d 'only the packages with this tag'
complete -c dotfiler -l excludes -r -F -d 'read more exclusion rules from a file'
complete -c dotfiler -l ignore -r -f -d 'one more exclusion rule'
complete -c dotfiler -l no-hooks -d 'run no hook of the manifest, and no component'
complete -c dotfiler -l no-color -d 'print no colour'
complete -c dotfiler -s h -l help -d 'show help'
complete -c dotfiler -s V -l version -d 'print the version'
complete -c dotfiler -n '__dotfiler_at 0' -a init -d 'make or clone the dotfiles repo, then unpack it'
complete -c dotfiler -n '__dotfiler_at 0' -a setup -d 'track files and link them into the home'
complete -c dotfiler -n '__dotfiler_at 0' -a ingest -d 'move files into the repo and link them back'
complete -c dotfiler -n '__dotfiler_at 0' -a status -d 'list the paths that differ from the repo, or wait to be sent'
complete -c dotfiler -n '__dotfiler_at 0' -a diff -d 'show how the home differs from what the repo wants'
complete -c dotfiler -n '__dotfiler_at 0' -a list -d 'list what is tracked, with its form and package'
complete -c dotfiler -n '__dotfiler_at 0' -a cat -d 'print a file as it would be in the home'
complete -c dotfiler -n '__dotfiler_at 0' -a edit -d 'open a file\'s source in your editor, then apply it'
complete -c dotfiler -n '__dotfiler_at 0' -a skip -d 'leave a tracked path alone on this machine, for good'
complete -c dotfiler -n '__dotfiler_at 0' -a unlink -d 'take dotfiler\'s links out of the home'
complete -c dotfiler -n '__dotfiler_at 0' -a undo -d 'reverse a run'
complete -c dotfiler -n '__dotfiler_at 0' -a history -d 'list past runs and their backups'
complete -c dotfiler -n '__dotfiler_at 0' -a check-updates -d 'see whether the remote has anything new'
complete -c dotfiler -n '__dotfiler_at 0' -a update -d 'take the remote\'s new commits, and apply what they change'
complete -c dotfiler -n '__dotfiler_at 0' -a hook -d 'check for updates when a shell starts'
complete -c dotfiler -n '__dotfiler_at 0' -a update-self -d 'update dotfiler itself'
complete -c dotfiler -n '__dotfiler_at 0' -a install -d 'bootstrap this machine from the numbered modules'
complete -c dotfiler -n '__dotfiler_at 0' -a install-module -d 'run one module, or one of its functions'
complete -c dotfiler -n '__dotfiler_at 0' -a export -d 'write the wanted home as a tar of real files'
complete -c dotfiler -n '__dotfiler_at 0' -a repo -d 'layer several repos: later ones win, path by path'
complete -c dotfiler -n '__dotfiler_at 0' -a config -d 'read and change this machine\'s config'
complete -c dotfiler -n '__dotfiler_at 0' -a secrets -d 'choose which machines can read the secrets'
complete -c dotfiler -n '__dotfiler_at 0' -a migrate -d 'write a dotfiler.toml for another tool\'s repo, moving no file'
complete -c dotfiler -n '__dotfiler_at 0' -a sync -d 'commit everything, take the remote\'s commits, and push'
complete -c dotfiler -n '__dotfiler_at 0' -a add -d 'stage changes in the repo'
complete -c dotfiler -n '__dotfiler_at 0' -a commit -d 'commit what is staged, or else every edit to a tracked file'
complete -c dotfiler -n '__dotfiler_at 0' -a push -d 'push the repo\'s branch'
complete -c dotfiler -n '__dotfiler_at 0' -a git -d 'run git in the repo'
complete -c dotfiler -n '__dotfiler_at 0' -a cd -d 'start a shell in the repo; with no terminal, print its path'
complete -c dotfiler -n '__dotfiler_at 0' -a gui -d 'open the terminal interface'
complete -c dotfiler -n '__dotfiler_at 0' -a doctor -d 'check the config, the repo and this machine, and say how to mend what is wrong'
complete -c dotfiler -n '__dotfiler_at 0' -a completions -d 'print the tab completions for a shell'
complete -c dotfiler -n '__dotfiler_at any init' -l install -d 'go on to run the install modules; with -y, install a missing git unasked'
complete -c dotfiler -n '__dotfiler_at 0 init' -f -a '(__fish_complete_directories)'
complete -c dotfiler -n '__dotfiler_at any setup' -s g -l debug -d 'trace each step, and print a stack trace with an error'
complete -c dotfiler -n '__dotfiler_at any setup' -s s -l setup -d 'offer the dotfiles found in the home'
complete -c dotfiler -n '__dotfiler_at any setup' -s i -l ingest -d 'move into the repo, link back, and git add'
complete -c dotfiler -n '__dotfiler_at any setup' -s t -l track -d 'copy into the repo without linking'
complete -c dotfiler -n '__dotfiler_at any setup' -s x -l untrack -d 'take out of the repo; the real file stays in the home'
complete -c dotfiler -n '__dotfiler_at any setup' -s u -l unpack -d 'link the repo\'s files, and remove stale links'
complete -c dotfiler -n '__dotfiler_at any setup' -s U -l force-unpack -d 'unpack, ignoring the exclusions'
complete -c dotfiler -n '__dotfiler_at any setup' -s d -l diff -d 'show how the home differs from the repo'
complete -c dotfiler -n '__dotfiler_at any setup' -s C -l component -r -f -d 'with -u: only this component; main is the dotfiles'
complete -c dotfiler -n '__dotfiler_at any setup' -l list-components -d 'list the components that -u sets up'
complete -c dotfiler -n '__dotfiler_at any setup' -l bootstrap -d 'the same as -u'
complete -c dotfiler -n '__dotfiler_at any setup' -s B -l bootstrap-hook -r -F -d 'link a component\'s hook into the repo\'s hooks folder'
complete -c dotfiler -n '__dotfiler_at any setup' -l allow-secrets -d 'take in private keys and tokens as plain text'
complete -c dotfiler -n '__dotfiler_at any setup' -F
complete -c dotfiler -n '__dotfiler_at any ingest' -l changed -d 'take in what was modified or replaced in the home'
complete -c dotfiler -n '__dotfiler_at any ingest' -l copy -d 'keep a real copy in the home, not a link'
complete -c dotfiler -n '__dotfiler_at any ingest' -l template -d 'make it a template'
complete -c dotfiler -n '__dotfiler_at any ingest' -l encrypt -d 'keep it encrypted in the repo'
complete -c dotfiler -n '__dotfiler_at any ingest' -l merge -d 'track only some keys, and leave the rest of the file to its app'
complete -c dotfiler -n '__dotfiler_at any ingest' -l key -d 'for --merge: a top-level name, or a pointer such as /editor/font'
complete -c dotfiler -n '__dotfiler_at any ingest' -l allow-secrets -d 'take in private keys and tokens as plain text'
complete -c dotfiler -n '__dotfiler_at any ingest' -F
complete -c dotfiler -n '__dotfiler_at any status' -s a -l all -d 'list the paths that are ok as well'
complete -c dotfiler -n '__dotfiler_at any status' -l check -d 'exit 1 if any path is not ok'
complete -c dotfiler -n '__dotfiler_at any status' -l fetch -d 'ask the remote first'
complete -c dotfiler -n '__dotfiler_at any status' -l json -d 'print JSON'
complete -c dotfiler -n '__dotfiler_at any status' -l why -r -F -d 'name the rule that decides a path'
complete -c dotfiler -n '__dotfiler_at any status' -F
complete -c dotfiler -n '__dotfiler_at any diff' -l outgoing -d 'show what sync would send, committed or not'
complete -c dotfiler -n '__dotfiler_at any diff' -F
complete -c dotfiler -n '__dotfiler_at any list' -l profiles -d 'list the profiles instead'
complete -c dotfiler -n '__dotfiler_at any list' -l packages -d 'list the packages instead'
complete -c dotfiler -n '__dotfiler_at any list' -l json -d 'print JSON'
complete -c dotfiler -n '__dotfiler_at any list' -F
complete -c dotfiler -n '__dotfiler_at any cat' -l secrets -d 'print values from password managers into a pipe or a file too'
complete -c dotfiler -n '__dotfiler_at any cat' -F
complete -c dotfiler -n '__dotfiler_at 0 edit' -F
complete -c dotfiler -n '__dotfiler_at any skip' -l undo -d 'stop skipping these'
complete -c dotfiler -n '__dotfiler_at any skip' -F
complete -c dotfiler -n '__dotfiler_at any unlink' -l restore -d 'put back what was there before, or else a real copy'
complete -c dotfiler -n '__dotfiler_at any unlink' -F
complete -c dotfiler -n '__dotfiler_at any undo' -l force -d 'go on though later runs rely on it, and back up what was changed since'
complete -c dotfiler -n '__dotfiler_at 0 undo' -f -a '(__dotfiler_names run)'
complete -c dotfiler -n '__dotfiler_at any history' -l json -d 'print JSON'
complete -c dotfiler -n '__dotfiler_at any history' -l prune -d 'delete runs and their backups for good'
complete -c dotfiler -n '__dotfiler_at any history' -l keep -r -f -d 'with --prune: spare this many of the latest runs'
complete -c dotfiler -n '__dotfiler_at 0 history' -f -a '(__dotfiler_names run)'
complete -c dotfiler -n '__dotfiler_at any check-updates' -s d -l debug -d 'trace each step, and print a stack trace with an error'
complete -c dotfiler -n '__dotfiler_at any check-updates' -s f -l force -d 'check even if no check is due'
complete -c dotfiler -n '__dotfiler_at any check-updates' -l json -d 'print JSON'
complete -c dotfiler -n '__dotfiler_at any update' -s d -l debug -d 'trace each step, and print a stack trace with an error'
complete -c dotfiler -n '__dotfiler_at any update' -s c -l commit-hash -r -f -d 'apply what one commit changed, without pulling'
complete -c dotfiler -n '__dotfiler_at any update' -s r -l range -r -f -d 'apply what a range of commits changed, without pulling'
complete -c dotfiler -n '__dotfiler_at any update' -l externals -d 'move the pins of all externals, or of these, without pulling'
complete -c dotfiler -n '__dotfiler_at any update' -s f -l force -d 'update every component, without asking whether it has anything new'
complete -c dotfiler -n '__dotfiler_at any update' -l update-phases -r -f -d 'only dotfiles, hooks (the components) or dotfiler itself'
complete -c dotfiler -n '__dotfiler_at any update' -F
complete -c dotfiler -n '__dotfiler_at 0 hook' -a install -d 'write the hook, and add its line to the rc file'
complete -c dotfiler -n '__dotfiler_at 0 hook' -a remove -d 'take the line out of the rc file'
complete -c dotfiler -n '__dotfiler_at 0 hook' -a zsh -d 'print the hook for zsh'
complete -c dotfiler -n '__dotfiler_at 0 hook' -a bash -d 'print the hook for bash'
complete -c dotfiler -n '__dotfiler_at 0 hook' -a fish -d 'print the hook for fish'
complete -c dotfiler -n '__dotfiler_at 0 hook install' -f -a '(__dotfiler_names shell)'
complete -c dotfiler -n '__dotfiler_at 0 hook remove' -f -a '(__dotfiler_names shell)'
complete -c dotfiler -n '__dotfiler_at any update-self' -s d -l debug -d 'trace each step, and print a stack trace with an error'
complete -c dotfiler -n '__dotfiler_at any update-self' -s f -l force -d 'as in the zsh tool; here it always asks the remote'
complete -c dotfiler -n '__dotfiler_at any install' -s p -l profile -r -f -a '(__dotfiler_names profile)' -d 'the profile to use'
complete -c dotfiler -n '__dotfiler_at any install' -s f -l force -d 'reinstall what is already there'
complete -c dotfiler -n '__dotfiler_at any install' -l list -d 'list the modules'
complete -c dotfiler -n '__dotfiler_at any install' -l init -d 'copy the bundled modules into the repo'
complete -c dotfiler -n '__dotfiler_at any install' -l keep-going -d 'go on after a module fails'
complete -c dotfiler -n '__dotfiler_at any install' -l from -r -f -a '(__dotfiler_names module)' -d 'start at this module'
complete -c dotfiler -n '__dotfiler_at any install-module' -s p -l profile -r -f -a '(__dotfiler_names profile)' -d 'the profile to use'
complete -c dotfiler -n '__dotfiler_at any install-module' -s f -l force -d 'reinstall what is already there'
complete -c dotfiler -n '__dotfiler_at 0 install-module' -f -a '(__dotfiler_names module)'
complete -c dotfiler -n '__dotfiler_at 1 install-module' -f
complete -c dotfiler -n '__dotfiler_at any export' -s o -l output -r -F -d 'write to this file, not to standard output'
complete -c dotfiler -n '__dotfiler_at any export' -l secrets -d 'put the secrets in too, decrypted'
complete -c dotfiler -n '__dotfiler_at 0 repo' -a list -d 'list the repos, the top one last'
complete -c dotfiler -n '__dotfiler_at 0 repo' -a add -d 'put another repo on top, and unpack it'
complete -c dotfiler -n '__dotfiler_at 0 repo' -a remove -d 'take a repo\'s files out of the home, and bring back what they covered'
complete -c dotfiler -n '__dotfiler_at 0 repo' -a use -d 'put a repo on top'
complete -c dotfiler -n '__dotfiler_at 0 repo' -a move -d 'relocate a repo, and repoint its links'
complete -c dotfiler -n '__dotfiler_at 0 repo' -a path -d 'print a repo\'s folder'
complete -c dotfiler -n '__dotfiler_at any repo list' -l json -d 'print JSON'
complete -c dotfiler -n '__dotfiler_at 0 repo add' -f
complete -c dotfiler -n '__dotfiler_at 1 repo add' -f -a '(__fish_complete_directories)'
complete -c dotfiler -n '__dotfiler_at 0 repo remove' -f -a '(__dotfiler_names repo)'
complete -c dotfiler -n '__dotfiler_at 0 repo use' -f -a '(__dotfiler_names repo)'
complete -c dotfiler -n '__dotfiler_at 0 repo move' -f -a '(__dotfiler_names repo)'
complete -c dotfiler -n '__dotfiler_at 1 repo move' -f -a '(__fish_complete_directories)'
complete -c dotfiler -n '__dotfiler_at 0 repo path' -f -a '(__dotfiler_names repo)'
complete -c dotfiler -n '__dotfiler_at 0 config' -a get -d 'print a value, or with no key the whole config'
complete -c dotfiler -n '__dotfiler_at 0 config' -a set -d 'set a value, keeping the file\'s comments'
complete -c dotfiler -n '__dotfiler_at 0 config' -a unset -d 'remove a value'
complete -c dotfiler -n '__dotfiler_at 0 config get' -f -a '(__dotfiler_names key)'
complete -c dotfiler -n '__dotfiler_at 0 config set' -f -a '(__dotfiler_names key)'
complete -c dotfiler -n '__dotfiler_at 1 config set' -f
complete -c dotfiler -n '__dotfiler_at 0 config unset' -f -a '(__dotfiler_names key)'
complete -c dotfiler -n '__dotfiler_at 0 secrets' -a key -d 'print this machine\'s public key, making an identity if there is none'
complete -c dotfiler -n '__dotfiler_at 0 secrets' -a allow -d 'add a recipient, and encrypt every secret again'
complete -c dotfiler -n '__dotfiler_at 0 secrets' -a revoke -d 'remove a recipient, and encrypt every secret again'
complete -c dotfiler -n '__dotfiler_at 0 secrets' -a rekey -d 'encrypt every secret again, to the manifest\'s recipients'
complete -c dotfiler -n '__dotfiler_at any secrets allow' -f -a '(__dotfiler_names key)'
complete -c dotfiler -n '__dotfiler_at any secrets revoke' -s f -l force -d 'even if it is this machine\'s own key'
complete -c dotfiler -n '__dotfiler_at any secrets revoke' -f -a '(__dotfiler_names key)'
complete -c dotfiler -n '__dotfiler_at any migrate' -l from -r -f -a '(__dotfiler_names tool)' -d 'the tool, where it cannot be recognised'
complete -c dotfiler -n '__dotfiler_at 0 migrate' -F
complete -c dotfiler -n '__dotfiler_at any sync' -s m -l message -r -f -d 'the commit message'
complete -c dotfiler -n '__dotfiler_at any sync' -l prefer -r -f -d 'mine or theirs: whose lines to keep where both changed the same ones'
complete -c dotfiler -n '__dotfiler_at any sync' -l changed -d 'also take in what was edited in the home, without asking'
complete -c dotfiler -n '__dotfiler_at any sync' -l squash -d 'send all that is unpushed as one commit'
complete -c dotfiler -n '__dotfiler_at any sync' -l dropped -r -f -d 'keep or drop: what becomes of commits that a force-push took off the remote'
complete -c dotfiler -n '__dotfiler_at any sync' -l allow-secrets -d 'take in private keys and tokens as plain text'
complete -c dotfiler -n '__dotfiler_at any add' -s A -l all -d 'stage everything, as with no path'
complete -c dotfiler -n '__dotfiler_at any add' -l allow-secrets -d 'take in private keys and tokens as plain text'
complete -c dotfiler -n '__dotfiler_at any add' -F
complete -c dotfiler -n '__dotfiler_at any commit' -s m -l message -r -f -d 'the commit message'
complete -c dotfiler -n '__dotfiler_at any commit' -s a -l all -d 'include edits that are not staged'
complete -c dotfiler -n '__dotfiler_at any commit' -l allow-secrets -d 'take in private keys and tokens as plain text'
complete -c dotfiler -n '__dotfiler_at 0 commit' -f
complete -c dotfiler -n '__dotfiler_at any push' -l allow-secrets -d 'take in private keys and tokens as plain text'
complete -c dotfiler -n '__dotfiler_at any git' -F
complete -c dotfiler -n '__dotfiler_at any doctor' -l json -d 'print JSON'
complete -c dotfiler -n '__dotfiler_at 0 completions' -f -a '(__dotfiler_names shell)'
