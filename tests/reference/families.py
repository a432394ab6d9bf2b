"""Writes families.csv: the Gaussian and Husler-Reiss copulas on unit Frechet margins, from their
textbook formulas in 400-digit arithmetic. Needs mpmath. Run it in this folder."""
from mpmath import erfinv, exp, log, mp, mpf, ncdf, npdf, nstr, sqrt

mp.dps = 400


def gaussian(rho: mpf, z1: mpf, z2: mpf) -> tuple[mpf, mpf]:
    """The log copula density and the conditional cdf."""
    q1, q2 = (sqrt(2) * erfinv(2 * exp(-1 / z) - 1) for z in (z1, z2))
    spread = sqrt(1 - rho**2)
    innovation = (q2 - rho * q1) / spread
    return log(npdf(innovation) / npdf(q2) / spread), ncdf(innovation)


def husler_reiss(r: mpf, z1: mpf, z2: mpf) -> tuple[mpf, mpf]:
    a, b = 1 / r + r * log(z2 / z1) / 2, 1 / r + r * log(z1 / z2) / 2
    v = ncdf(a) / z1 + ncdf(b) / z2
    return (1 / z1 + 1 / z2 - v + log(ncdf(a) * ncdf(b) + r * z2 * npdf(a) / 2),
            ncdf(a) * exp(1 / z1 - v))


with open("families.csv", "w") as table:
    print("family,value,z1,z2,log_density,log_cdf", file=table)
    for name, family, values in (("rho", gaussian, (-0.9, 0.3, 0.99)), ("r", husler_reiss, (0.2, 1.5, 50))):
        for value in values:
            for z1 in (0.01, 1.5, 1e4, 1e13):
                for z2 in (0.2 * z1, 1.01 * z1, 3 * z1, 1e9 * z1):
                    log_copula, cdf = family(mpf(value), mpf(z1), mpf(z2))
                    log_density = log_copula - 1 / mpf(z2) - 2 * log(z2)
                    print(name, value, repr(z1), repr(z2), nstr(log_density, 18),
                          nstr(min(log(cdf), mpf(-1e-300)), 18), sep=",", file=table)
