#!/usr/bin/env Rscript
# Nanoseconds that R's evd takes for the benchmarks' work. usage: evd.R DATA_FOLDER
library(evd)
read_series <- function(name) read.csv(file.path(commandArgs(TRUE)[1], name))$value
report <- function(name, repeats, work) {
  seconds <- replicate(3, system.time(for (i in seq_len(repeats)) work())[["elapsed"]])
  cat(sprintf("%s %.0f\n", name, 1e9 * median(seconds) / repeats))
}

portpirie <- read_series("portpirie.csv")
report("fgev", 500, function() fgev(portpirie))
report("evmc", 1, function() evmc(1e5, dep = 0.7, model = "log"))

# M4 as an R user would fit it: BFGS from a good start, with the Hessian for standard errors.
y <- read_series("venice.csv")
n <- length(y)
time <- (seq_len(n) - (n + 1) / 2) / n
deviance <- function(p) {
  r <- y - p[1] - p[2] * time
  margin <- c(0, exp(p[3]), p[4])
  pairs <- dbvevd(cbind(r[-n], r[-1]), dep = plogis(p[5]), model = "log", mar1 = margin, log = TRUE)
  value <- sum(dgev(r[-c(1, n)], 0, margin[2], margin[3], log = TRUE)) - sum(pairs)
  if (is.finite(value)) value else 1e10
}
fit_m4 <- function() {
  line <- lm.fit(cbind(1, time), y)
  spread <- sd(line$residuals)
  start <- c(line$coefficients - c(0.45 * spread, 0), log(0.78 * spread), 0.01, 1)
  optim(start, deviance, method = "BFGS", hessian = TRUE,
        control = list(parscale = c(spread, spread, 1, 1, 10) / 10))
}
stopifnot(abs(fit_m4()$value - 525.778071) < 1e-3)
report("optim", 10, fit_m4)
