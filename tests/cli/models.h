/* Small models whose answers are known in closed form. */
#ifndef TESTS_CLI_MODELS_H
#define TESTS_CLI_MODELS_H

/* N = K (1 - E/r) is stable for E < r, with the eigenvalue E - r. As given, N = 4/(1 + 3 exp(-t)).
 * The yield E N is largest at E = r/2; with a discount d, the best stock is K (1 - d/r)/2. */
#define STOCK                                                                                      \
    "title \"Stock\"\nparam r = 2 in [1, 3], E = 1 in [0, 4], K = 8\n"                             \
    "N' = r*N*(1 - N/K) - E*N\ndomain nonnegative\ninit N = 1\n"                                   \
    "equilibrium gone: N = 0\nequilibrium stock: N > 0\n"                                          \
    "claim \"persists\" for r in [1, 3], E in [0, 4]: stable(stock) iff E < r\n"                   \
    "erratum \"always\" for r in [1, 3], E in [0, 4]: if r < 2.5 then stable(stock)\n"

/* The origin has the eigenvalues m +- i. For m > 0 the circle x^2 + y^2 = m is a stable cycle, of
 * period 2 pi/(1 + m). */
#define CIRCLE                                                                                     \
    "param m = 4 in [-1, 4]\nq = x^2 + y^2\n"                                                      \
    "x' = (m - q)*x - (1 + q)*y\ny' = (m - q)*y + (1 + q)*x\ninit x = 1, y = 0\n"

/* Fisher's equation. The uniform states 0 and 2 have the growth rates +-1 - q^2/2, where
 * q = (2/h) sin(k h/2) on cells of width h. */
#define FIELD                                                                                      \
    "space s in [0, 1] cells 40\nu' = u*(1 - u/2) + lap(u)/2\ndomain nonnegative\ninit u = 1\n"

#endif
