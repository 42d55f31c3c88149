# Completes flo's commands, flags, task ids and params in fish.

function __flo_complete
    set --local before (commandline --current-process --cut-at-cursor | string collect)
    set --local whole (commandline --current-process | string collect)
    set --local after (string sub --start (math (string length -- "$before") + 1) -- "$whole")
    command flo completions fish -- "$before" "$after" '' 2>/dev/null
    if test $status -eq 3
        # fish offers file names for a command that it does not know.
        set --local word (commandline --current-token --cut-at-cursor)
        complete --do-complete "__flo_file $word"
    end
end

complete --command flo --no-files --arguments '(__flo_complete)'
