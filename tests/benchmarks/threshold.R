#!/usr/bin/env Rscript
# Times a threshold chain's fit beside R's optim over the same likelihood, which is written as a
# careful R user would: on the exceedances alone, and in the rate and the generalised Pareto scale.
# usage: threshold.R PROGRAM SHARED_DATA_FOLDER
arguments <- commandArgs(TRUE)
blue_hill <- file.path(arguments[2], "raw", "noaa_blue_hill_daily.csv")
if (file.exists(blue_hill)) {
  y <- read.csv(blue_hill)$PRCP
  u <- 1.005
} else {
  y <- read.csv("examples/data/simulated_rain.csv")$rain
  u <- 15
}

fit_by_optim <- function() {
  above <- y > u
  earlier <- head(y, -1)
  later <- tail(y, -1)
  both <- which(earlier > u & later > u)
  lone <- c(earlier[which(earlier > u & later <= u)], later[which(earlier <= u & later > u)])
  neither <- sum(earlier <= u & later <= u, na.rm = TRUE)
  below <- sum(!above, na.rm = TRUE)
  exceedances <- y[which(above)]
  deviance <- function(p) {
    scale <- exp(p[2])
    xi <- p[3]
    alpha <- plogis(p[4])
    r <- 1 / alpha
    xu <- exp(p[1])
    if (min(1 + xi * (exceedances - u) / scale) <= 0) return(1e10)
    x_of <- function(value) xu * (1 + xi * (value - u) / scale)^(-1 / xi)
    x <- x_of(exceedances)
    margins <- sum((1 + xi) * log(x) - x) - length(x) * (log(scale) + xi * p[1]) - below * xu
    x1 <- x_of(earlier[both])
    x2 <- x_of(later[both])
    v <- (x1^r + x2^r)^alpha
    pairs <- sum(x1 + x2 - v + (r - 1) * log(x1 * x2) + (1 - 2 * r) * log(v) + log(v + r - 1))
    x1 <- x_of(lone)
    v <- (x1^r + xu^r)^alpha
    -(margins + pairs + sum(x1 - v - (r - 1) * log(v / x1) + xu) + neither * (2 - 2^alpha) * xu)
  }
  start <- c(log(mean(above, na.rm = TRUE)), log(mean(exceedances - u)), 0.05, 2)
  optim(start, deviance, method = "BFGS", hessian = TRUE, control = list(fnscale = length(exceedances), reltol = 1e-10))
}

theirs <- median(replicate(5, system.time(for (i in 1:20) fit_by_optim())[["elapsed"]])) / 20
file <- tempfile(fileext = ".csv")
write.csv(data.frame(value = y), file, row.names = FALSE, quote = FALSE, na = "nan")
ours <- as.numeric(system2(arguments[1], c(file, u), stdout = TRUE))
cat(sprintf("%d exceedances: optim %.1f ms, gevchain %.2f ms, %.0fx; log-likelihoods %.3f and %.3f\n",
            sum(y > u, na.rm = TRUE), 1e3 * theirs, 1e3 * ours[1], theirs / ours[1],
            -fit_by_optim()$value, ours[2]))
