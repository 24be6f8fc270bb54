"""Ways to find a closed form: sum a series, invert a Mellin transform, collect residues."""
