#compdef flo
# Completes flo's commands, flags and task ids in zsh.

_flo() {
    local answer
    local -a candidates
    answer=$(command flo completions zsh -- \
        "${(j: :)words[1,CURRENT-1]} $words[CURRENT]" " ${(j: :)words[CURRENT+1,-1]}" '' 2> /dev/null)
    if (($? == 3)); then
        compset -P '(--[^=]#=|-[[:alpha:]])'
        _files
    else
        candidates=(${(f)answer})
        _describe 'argument' candidates
    fi
}

# As a file in $fpath, this is itself the body of the function.
if [[ $funcstack[1] == _flo ]]; then
    _flo "$@"
else
    compdef _flo flo
fi
