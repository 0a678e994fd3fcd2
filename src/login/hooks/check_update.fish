# dotfiler's login check for fish, 3.6 and later. dotfiler rewrites this file, so edits do not last.
function _dotfiler_login --argument-names again
    functions --erase _dotfiler_login
    status is-interactive; or return 0
    # dotfiler has started this shell, only to learn whether it gets here.
    if test -f "$DOTFILER_SHELL_ANSWERS"
        printf 'fish=loaded\0' >>$DOTFILER_SHELL_ANSWERS
        return 0
    end
    set -l mode @MODE@
    set -l frequency @FREQUENCY@
    set -l pinned @PINNED_REPO@
    set -l repo @REPO@
    set -l exe @EXECUTABLE@
    set -l config @CONFIG@
    set -l cache_home ~/.cache
    set -l trace "$DOTFILER_DEBUG$DOTFILER_VERBOSE"
    string match -q '/*' -- "$XDG_CACHE_HOME"; and set cache_home $XDG_CACHE_HOME
    set -l cache $cache_home/dotfiles
    test -n "$DOTFILER_UPDATE_MODE"; and set mode $DOTFILER_UPDATE_MODE
    test -n "$DOTFILER_REPO"; and set pinned $DOTFILER_REPO
    test -n "$pinned"; and set repo $pinned
    test -x $exe; or set exe dotfiler
    set -q DOTFILER_UPDATE_FREQUENCY; and string match -qr '^\d{1,10}$' -- "$DOTFILER_UPDATE_FREQUENCY"
    and set frequency $DOTFILER_UPDATE_FREQUENCY
    set -l run DOTFILER_REPO=$pinned DOTFILER_UPDATE_MODE=$mode "DOTFILER_UPDATE_FREQUENCY=$DOTFILER_UPDATE_FREQUENCY" \
        "DOTFILER_DEBUG=$DOTFILER_DEBUG" "DOTFILER_VERBOSE=$DOTFILER_VERBOSE" $exe
    # The rc file may export the XDG folders further down, or not at all, so dotfiler is told the ones that count here.
    if test -f "$XDG_CONFIG_HOME/dotfiler/config.toml"
        set config "$XDG_CONFIG_HOME/dotfiler/config.toml"
    else if test -n @MOVED_CONFIG_HOME@
        set --prepend run XDG_CONFIG_HOME=@MOVED_CONFIG_HOME@
    end

    if test -z "$again"; and test $config -nt @SELF@
        and command env XDG_DATA_HOME=@DATA_HOME@ $run hook refresh </dev/null &>/dev/null
        source @SELF@ refreshed
        return 0
    end

    # fish has no clock of its own, but it knows a file's time and that file's age. Their sum is
    # put off, because each command substitution slows every start.
    set -l clock (path mtime /; path mtime --relative /)
    set -l due yes
    set -l line
    test -f $cache/dotfiles_update -a -r $cache/dotfiles_update; and read line <$cache/dotfiles_update
    if string match -qr '^LAST_EPOCH=(?<last>\d{1,11})$' -- "$line"
        set -l age (math $clock[1] + $clock[2] - $last)
        test $age -ge 0 -a $age -lt $frequency; and set due ''
    end

    set -l verdict ''
    if test "$mode" = disabled
        set verdict disabled
    else if test -z "$due" -a ! -f $cache/news
        set verdict 'no check is due'
    else if not test -e $repo/.git -a -O $repo -a -w $repo
        set verdict "$repo is not a git repo of yours"
    else if not command -q git; or not command -q $exe
        set verdict 'git or dotfiler is missing'
    end
    test -n "$DOTFILER_DEBUG"; and echo -n '[debug] ' >&2
    test -n "$trace"; and echo "dotfiler: mode '$mode', every $frequency s: $verdict" >&2
    test -n "$verdict"; and return 0
    # A hook that is loaded twice starts one check.
    functions --query _dotfiler_prompt; and return 0

    # sh does the detaching, so that this shell has no job to report or to hang up.
    set -l start 'exec env "$@" hook check </dev/null >&2'
    test -z "$trace"; and set start "exec 2>/dev/null; $start"
    test "$mode" != auto; and set start "$start &"
    set -l now 0
    if test -n "$due"
        set now (math $clock[1] + $clock[2])
        command sh -c $start sh XDG_CACHE_HOME=$cache_home $run
    end

    # Runs before each prompt until the check is over, and then takes itself away.
    function _dotfiler_prompt --on-event fish_prompt -V now -V cache -V cache_home -V run
        test -t 0 -a -t 1; or return 0
        set -l first
        set -l line
        test -f $cache/dotfiles_update -a -r $cache/dotfiles_update; and read --line first line <$cache/dotfiles_update
        if not test -f $cache/news
            string match -qr '^FINISHED_EPOCH=(?<finished>[1-9]\d{0,10})$' -- "$line"
            and test $finished -ge $now
            and functions --erase _dotfiler_prompt
            return 0
        end
        functions --erase _dotfiler_prompt
        command env XDG_CACHE_HOME=$cache_home $run hook report
        test $status -eq 10; or return 0
        read --prompt-str 'Update now? [Y/n] ' line; or return 0
        switch (string lower -- (string trim -- "$line"))
            case '' y yes
                command env $run update
            case n no
            case '*'
                # A line that is no answer was typed for the shell, perhaps by an editor, so the shell gets it.
                eval $line
        end
    end
    return 0
end

_dotfiler_login $argv
