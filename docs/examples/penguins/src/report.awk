# Lays out the findings. Reads the trends, then the guesses.

BEGIN {
    print "Bill depth against bill length"
    printf "  %-10s %5s %7s %12s\n", "", "birds", "slope", "correlation"
}

NR == FNR {
    printf "  %-10s %5d %+7.2f %+12.2f\n", $1, $2, $3, $5
    if ($1 != "Together") name[++kinds] = $1
    next
}

{
    tested[$1]++
    if ($1 == $2) right[$1]++
}

END {
    print "\nSpecies told from the bill alone, for birds that the classifier had not seen"
    for (k = 1; k <= kinds; k++) {
        printf "  %-10s %3d of %3d\n", name[k], right[name[k]], tested[name[k]]
        all_right += right[name[k]]
    }
    printf "  %-10s %3d of %3d\n", "Together", all_right, FNR
}
