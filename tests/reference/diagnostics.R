#!/usr/bin/env Rscript
# Writes diagnostics.csv: R's posterior package on the draws that tests/inference/diagnostics.cpp
# also makes. Run it in this folder.
suppressMessages(library(posterior))

# Autoregressive chains on a Lehmer generator, which doubles hold exactly in both languages.
make_draws <- function(iterations, chains, memory, drift, grid) {
  state <- 1
  x <- matrix(0, iterations, chains)
  for (chain in seq_len(chains)) {
    value <- 0
    for (i in seq_len(iterations)) {
      state <- (state * 48271) %% 2147483647
      value <- memory * value + (state / 2147483647 - 0.5)
      x[i, chain] <- floor((value * (1 + drift * chain) + drift * chain) * grid) / grid
    }
  }
  x
}

cases <- data.frame(iterations = c(1000, 1001, 4000, 500, 301, 12, 20, 600),
                    chains = c(4, 3, 2, 4, 1, 2, 4, 4),
                    memory = c(0.5, 0.9, 0.998, -0.6, 0.3, 0.2, 0, 0.4),
                    drift = c(0, 0, 0, 0, 0, 0, 0.1, 0.3),
                    grid = c(2^20, 2^20, 2^20, 2^20, 2^20, 2^20, 2^20, 4))
results <- t(apply(cases, 1, function(case) {
  x <- do.call(make_draws, as.list(case))
  suppressWarnings(c(rhat = rhat(x), ess_bulk = ess_bulk(x), ess_tail = ess_tail(x),
                     mcse_mean = mcse_mean(x), mcse_q90 = unname(mcse_quantile(x, 0.9))))
}))
write.csv(cbind(cases, results), "diagnostics.csv", row.names = FALSE, quote = FALSE)
