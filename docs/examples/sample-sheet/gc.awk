# Prints the share of G and C in a FASTA file, with the sample and its site.
!/^>/ {
    bases += length($0)
    strong += gsub(/[GC]/, "")
}
END { printf "%.2f\t%s\t%s\n", strong / bases, sample, site }
