# Completes flo's commands, flags, task ids and params in bash.

_flo() {
    local answer candidate
    COMPREPLY=()
    answer=$(command flo completions bash -- \
        "${COMP_LINE:0:COMP_POINT}" "${COMP_LINE:COMP_POINT}" "$2" 2> /dev/null)
    if (($? == 3)); then
        # A file name. Before bash 4 there is no compopt.
        compopt -o default 2> /dev/null
    elif [[ $answer ]]; then
        while IFS= read -r candidate; do
            COMPREPLY+=("$candidate")
        done <<< "$answer"
        # The name of a param, whose value is to follow.
        if [[ ${#COMPREPLY[@]} == 1 && $answer == *= ]]; then
            compopt -o nospace 2> /dev/null
        fi
    fi
}

complete -F _flo flo
