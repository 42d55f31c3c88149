#compdef flo
# Completes flo's commands, flags, task ids and params in zsh.

_flo() {
    local answer
    local -a candidates params
    answer=$(command flo completions zsh -- \
        "${(j: :)words[1,CURRENT-1]} $words[CURRENT]" " ${(j: :)words[CURRENT+1,-1]}" '' 2> /dev/null)
    if (($? == 3)); then
        compset -P '(--[^=]#=|-[[:alpha:]])'
        _files
    else
        candidates=(${(f)answer})
        # The name of a param gets no space, since its value is to follow.
        params=(${(M)candidates:#[^:=]##=(|:*)})
        candidates=(${candidates:|params})
        _describe 'argument' candidates -- params -S ''
    fi
}

# As a file in $fpath, this is itself the body of the function.
if [[ $funcstack[1] == _flo ]]; then
    _flo "$@"
else
    compdef _flo flo
fi
