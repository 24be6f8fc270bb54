"""Write prices.csv and quotes.csv from a known model, to try `stochclock fit` and `stochclock calibrate` on."""

from pathlib import Path

import numpy as np

import stochclock as sc

model = sc.GaussianMixture(sc.InverseGaussian(a=2, b=40).regulate("II", 2), mu=0.5, theta=-3)

days = np.busday_offset("2021-01-04", np.arange(1000))
prices = 100 * np.exp(model.paths(np.arange(1000) / 252, n_paths=1, rng=1)[0])
rows = [f"{day},{price:.4f}\n" for day, price in zip(days, prices, strict=True)]
Path("prices.csv").write_text("".join(["Date,Close\n", *rows]))

terms = [(strike, maturity) for maturity in (0.1, 0.5, 1) for strike in (80, 90, 100, 110, 120)]
rows = [f"{k},{t},{sc.price(model, spot=100, strike=k, maturity=t):.6f},call\n" for k, t in terms]
Path("quotes.csv").write_text("".join(["strike,maturity,price,type\n", *rows]))
