# Draws each bird and each fitted line as SVG. Reads the birds, then the trends.

function across(mm) { return 60 + (mm - 30) * 16 }
function down(mm) { return 380 - (mm - 12) * 36 }

function label(x, y, fill, text) {
    printf "<text x='%.1f' y='%.1f' fill='%s'>%s</text>\n", x, y, fill, text
}

BEGIN {
    colour["Adelie"] = "#d55e00"
    colour["Chinstrap"] = "#9b4f96"
    colour["Gentoo"] = "#0072b2"
    colour["Together"] = "#333333"

    print "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 640 430' font-family='sans-serif' font-size='13'>"
    print "<rect width='640' height='430' fill='white'/>"
    printf "<path d='M%d %dV%dH%d' fill='none' stroke='gray'/>\n", across(30), down(22), down(12), across(60)
    for (mm = 30; mm <= 60; mm += 5) label(across(mm) - 8, down(12) + 18, "gray", mm)
    for (mm = 12; mm <= 22; mm += 2) label(across(30) - 24, down(mm) + 4, "gray", mm)
    label(across(42), down(12) + 40, "black", "Bill length (mm)")
    label(across(30) + 8, down(22) + 4, "black", "Bill depth (mm)")
}

NR == FNR {
    printf "<circle cx='%.1f' cy='%.1f' r='3' fill='%s' opacity='0.5'/>\n", across($2), down($3), colour[$1]
    next
}

{
    x1 = across($6); y1 = down($4 + $3 * $6)
    x2 = across($7); y2 = down($4 + $3 * $7)
    printf "<path d='M%.1f %.1fL%.1f %.1f' stroke='%s' stroke-width='2'/>\n", x1, y1, x2, y2, colour[$1]
    label(x2 + 6, y2 + 4, colour[$1], $1)
}

END { print "</svg>" }
