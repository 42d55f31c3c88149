# Describes the typical bill of each species, from the birds measured before `test_year`.
# Writes: species, mean length, mean depth, variance of length, variance of depth.

$4 < test_year {
    n[$1]++
    sum_x[$1] += $2
    sum_y[$1] += $3
    sum_xx[$1] += $2 * $2
    sum_yy[$1] += $3 * $3
}

END {
    for (species in n) {
        x = sum_x[species] / n[species]
        y = sum_y[species] / n[species]
        print species, x, y, sum_xx[species] / n[species] - x * x, sum_yy[species] / n[species] - y * y
    }
}
