# Gives each bird from `test_year` on the species whose typical bill is nearest to its own,
# measured in standard deviations. Reads the centres, then the birds.
# Writes: true species, guessed species.

NR == FNR {
    name[++kinds] = $1
    mean_x[kinds] = $2
    mean_y[kinds] = $3
    variance_x[kinds] = $4
    variance_y[kinds] = $5
    next
}

$4 >= test_year {
    for (k = 1; k <= kinds; k++) {
        distance = ($2 - mean_x[k]) ^ 2 / variance_x[k] + ($3 - mean_y[k]) ^ 2 / variance_y[k]
        if (k == 1 || distance < nearest) {
            nearest = distance
            guess = name[k]
        }
    }
    print $1, guess
}
