"""Laws that are made of atoms."""
