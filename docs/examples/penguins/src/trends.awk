# Fits bill depth to bill length by least squares, for each species and for all birds together.
# Writes: group, birds, slope, intercept, correlation, shortest bill, longest bill.

function add(group, x, y) {
    if (!(group in n) || x < shortest[group]) shortest[group] = x
    if (!(group in n) || x > longest[group]) longest[group] = x
    n[group]++
    sum_x[group] += x
    sum_y[group] += y
    sum_xx[group] += x * x
    sum_xy[group] += x * y
    sum_yy[group] += y * y
}

{
    add($1, $2, $3)
    add("Together", $2, $3)
}

END {
    for (group in n) {
        xx = sum_xx[group] - sum_x[group] ^ 2 / n[group]
        yy = sum_yy[group] - sum_y[group] ^ 2 / n[group]
        xy = sum_xy[group] - sum_x[group] * sum_y[group] / n[group]
        slope = xy / xx
        intercept = (sum_y[group] - slope * sum_x[group]) / n[group]
        print group, n[group], slope, intercept, xy / sqrt(xx * yy), shortest[group], longest[group]
    }
}
