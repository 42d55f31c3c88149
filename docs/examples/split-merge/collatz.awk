# Of the numbers in the input, finds the one that takes the most steps to reach 1.
{
    steps = 0
    for (n = $1; n > 1; n = n % 2 ? 3 * n + 1 : n / 2) steps++
    if (steps > most) { most = steps; best = $1 }
}
END { print most + 0, "steps from", best }
