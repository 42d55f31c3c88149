# Keeps the birds whose bills were measured.
# Writes: species, bill length (mm), bill depth (mm), year.

BEGIN { FS = "," }

NR == 1 {
    for (i = 1; i <= NF; i++) column[$i] = i
    next
}

{
    bill_length = $column["bill_length_mm"]
    bill_depth = $column["bill_depth_mm"]
    if (bill_length != "NA" && bill_depth != "NA")
        print $column["species"], bill_length, bill_depth, $column["year"]
}
