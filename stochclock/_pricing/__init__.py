"""European options under the mean-correcting measure (Section 5.2).

Inside this package a price is in units of the discounted forward, k is log(strike / forward), and K is the
cumulant generating function of the drift-free model Y at time 1; where it is no Levy process, at the
maturity, and t is 1. With y = k + t K(1), a call is worth

    exp(k) / (2 pi i) * integral of exp(t K(z) - z y) / (z (z - 1)) dz

along a vertical line to the right of 1. `lines` chooses the line, `mesh` cuts it into panels on which
exp(t K) is a polynomial, and `filon` integrates a polynomial times exp(-z y) exactly. `valuation` turns
the result into prices and sensitivities.
"""
