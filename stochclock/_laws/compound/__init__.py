"""Laws with finitely many jumps, from integrals whose terms are all positive."""
