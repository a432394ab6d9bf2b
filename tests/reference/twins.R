#!/usr/bin/env Rscript
# Writes twins/: simulated series of the same kinds as those that may not be redistributed, with
# their fits and a posterior from the densities of R's evd. Run it in this folder.
suppressMessages(library(evd))
set.seed(1)

save_table <- function(table, name) {
  write.csv(table, file.path("twins", name), row.names = FALSE, quote = FALSE)
}

# ---- The likelihood. Pairs are on the Gumbel scale, one in each row.

to_gumbel <- function(u) -log(-log(u))
from_gumbel <- function(l, mu, sigma, xi) mu + sigma * expm1(xi * l) / xi

evd_family <- function(model, name, from_real) {
  list(name = name, from_real = from_real, log_copula = function(pairs, dep) {
    dbvevd(pairs, dep = dep, model = model, log = TRUE) + rowSums(pairs + exp(-pairs))
  })
}

families <- list(
  independent = list(),
  logistic = evd_family("log", "alpha", plogis),
  "husler-reiss" = evd_family("hr", "r", exp),
  # evd has no Gaussian copula, so this is the normal law of one score given the other.
  gaussian = list(name = "rho", from_real = tanh, log_copula = function(pairs, rho) {
    z <- qnorm(-exp(-pairs), log.p = TRUE)
    dnorm(z[, 2], rho * z[, 1], sqrt(1 - rho^2), log = TRUE) - dnorm(z[, 2], log = TRUE)
  }))

# The chain restarts after a gap. Two values of `dep` make a logistic D-vine.
log_likelihood <- function(y, mu, sigma, xi, family, dep) {
  z <- (y - mu) / sigma
  seen <- !is.na(z)
  if (any(1 + xi * z[seen] <= 0)) return(-Inf)
  total <- sum((dgev(z, shape = xi, log = TRUE) - log(sigma))[seen])
  if (length(dep) == 0) return(total)
  l <- log1p(xi * z) / xi
  pairs <- cbind(l[-length(l)], l[-1])
  pairs <- pairs[!is.na(rowSums(pairs)), ]
  total <- total + sum(family$log_copula(pairs, dep[1]))
  if (length(dep) == 1) return(total)
  stopifnot(all(seen))
  u <- exp(-exp(-pairs))
  given_later <- ccbvevd(u, mar = 2, dep = dep[1], model = "log")
  given_earlier <- ccbvevd(u, mar = 1, dep = dep[1], model = "log")
  total + sum(family$log_copula(to_gumbel(cbind(given_later[-nrow(u)], given_earlier[-1])), dep[2]))
}

# ---- The series.

logistic_chain <- function(n, alpha) evmc(n, dep = alpha, model = "log", margins = "gumbel")
normal_chain <- function(n, ar) {
  x <- as.numeric(arima.sim(list(ar = ar), n))
  to_gumbel(pnorm(x / sd(x)))
}

series <- list(
  # A lake: strong dependence, and a spread that is small beside the level.
  ridge.csv = data.frame(value = round(from_gumbel(logistic_chain(100, 0.3), 176, 0.4, -0.1), 3)),
  # A long record of minima with a memory of two blocks.
  long_min.csv = data.frame(value = round(
    -from_gumbel(normal_chain(600, c(0.45, 0.25)), -1150 - 0.1 * 1:600, 90, -0.3))),
  # A river's peaks: large values and a heavy tail.
  large.csv = data.frame(value = round(rgev(100, 9e4, 4e4, 0.2), -2)),
  short_tail.csv = data.frame(value = round(rgev(500, -6.5, 3, -0.43), 3)))

# A sea level with a trend, a covariate and gaps.
index <- round(rnorm(120), 2)
level <- from_gumbel(logistic_chain(120, 0.7), 1.4 + 0.002 * 1:120 + 0.05 * index,
                     0.12 * exp(0.2 * index), -0.15)
level[c(6, 11, 12, 40, 77)] <- NA
series$covariate.csv <- data.frame(value = round(level, 3), index = index)
for (name in names(series)) save_table(series[[name]], name)

# ---- Maximum likelihood, on standardised data and from several starts.

maximise <- function(f, starts) {
  cost <- function(p) {
    value <- suppressWarnings(f(p))
    if (is.finite(value)) -value else 1e10
  }
  ends <- lapply(starts, function(p) {
    p <- optim(p, cost, control = list(maxit = 2000))$par
    optim(p, cost, method = "BFGS",
          control = list(reltol = 1e-15, maxit = 1000, ndeps = rep(1e-5, length(p))))
  })
  ends[[which.min(sapply(ends, `[[`, "value"))]]$par
}

fit <- function(file, family = "independent", order = 0, trend = FALSE, location = FALSE,
                scale = FALSE) {
  minima <- grepl("_min", file)
  y <- series[[file]]$value * if (minima) -1 else 1
  x <- if (location || scale) series[[file]]$index else 0
  centre <- mean(y, na.rm = TRUE)
  spread <- sd(y, na.rm = TRUE)
  copula <- families[[family]]
  free <- c(TRUE, trend, location, TRUE, scale, TRUE)
  parameters <- function(free_values) {
    p <- replace(numeric(6), free, free_values[seq_len(sum(free))])
    dep <- if (order > 0) setNames(copula$from_real(tail(free_values, order)),
                                   paste0(copula$name, c("", "2")[1:order]))
    c(mu0 = centre + spread * p[1], mu1 = spread * p[2] / length(y), mu_index = spread * p[3],
      sigma = spread * exp(p[4]), log_sigma_index = p[5], xi = p[6], dep)
  }
  at <- function(p) {
    log_likelihood(y, p[["mu0"]] + p[["mu1"]] * seq_along(y) + p[["mu_index"]] * x,
                   p[["sigma"]] * exp(p[["log_sigma_index"]] * x), p[["xi"]], copula, unname(p[-(1:6)]))
  }
  starts <- lapply(c(-0.1, 0.02, 0.1), function(xi) {
    c(c(-0.4, 0, 0, 0, 0, xi)[free], rep(0.5 + 4 * xi, order))
  })
  best <- parameters(maximise(function(p) at(parameters(p)), starts))
  found <- c(best[c(free, rep(TRUE, order))], log_likelihood = at(best))
  data.frame(file, minima = +minima, family, order, trend = +trend, location = +location,
             scale = +scale, results = paste(names(found), signif(found, 11), collapse = " "))
}

save_table(rbind(
  fit("ridge.csv"),
  fit("ridge.csv", trend = TRUE),
  fit("ridge.csv", "logistic", 1),
  fit("ridge.csv", "logistic", 1, trend = TRUE),
  fit("ridge.csv", "husler-reiss", 1),
  fit("ridge.csv", "gaussian", 1),
  fit("long_min.csv", "logistic", 1),
  fit("long_min.csv", "logistic", 1, trend = TRUE),
  fit("long_min.csv", "husler-reiss", 1),
  fit("long_min.csv", "gaussian", 1),
  fit("long_min.csv", "logistic", 2),
  fit("large.csv"),
  fit("short_tail.csv"),
  fit("covariate.csv", trend = TRUE, location = TRUE),
  fit("covariate.csv", "logistic", 1, trend = TRUE, location = TRUE, scale = TRUE)), "mle.csv")

# ---- The posterior of M3 on the ridge, with the paper's priors.

y <- series$ridge.csv$value

# The ridge is nearly straight in these: the place of the data's mean on the Gumbel scale, the log
# of a step's size there, xi, and the logit of alpha.
natural <- function(w) {
  alpha <- plogis(w[4])
  sigma <- exp(w[2] - w[3] * w[1]) / alpha
  c(mu0 = mean(y) - from_gumbel(w[1], 0, sigma, w[3]), sigma = sigma, xi = w[3], alpha = alpha)
}

log_posterior <- function(w) {
  p <- unname(natural(w))
  # Below alpha = 0.01 the powers in dbvevd overflow. Little mass is there, as is printed below.
  if (abs(p[3]) >= 0.5 || p[4] < 0.01) return(-Inf)
  log_prior <- dnorm(p[1], 0, 100, log = TRUE) + dnorm(log(p[2]), 0, 15, log = TRUE) +
    dnorm(p[3], 0, 0.15, log = TRUE) + dbeta(p[4], 1.5, 1, log = TRUE)
  log_jacobian <- w[2] + log1p(-p[4])
  value <- log_likelihood(y, p[1], p[2], p[3], families$logistic, p[4]) + log_prior + log_jacobian
  if (is.finite(value)) value else -Inf
}

# Metropolis steps, in turn a random walk and an independent draw from a t law with 4 degrees.
metropolis <- function(n, centre, covariance) {
  root <- t(chol(covariance))
  log_t <- function(w) -4 * log1p(sum(forwardsolve(root, w - centre)^2) / 4)
  w <- centre
  here <- log_posterior(w)
  draws <- matrix(0, n, 4)
  for (i in seq_len(n)) {
    step <- drop(root %*% rnorm(4))
    walks <- i %% 2 == 0
    proposal <- if (walks) w + step else centre + step / sqrt(rchisq(1, 4) / 4)
    there <- log_posterior(proposal)
    if (log(runif(1)) < there - here + if (walks) 0 else log_t(w) - log_t(proposal)) {
      w <- proposal
      here <- there
    }
    draws[i, ] <- w
  }
  draws
}

draws <- metropolis(5000, maximise(log_posterior, list(c(0.5, -2, 0.01, -1))), diag(0.01, 4))
for (n in c(10000, 200000)) draws <- metropolis(n, colMeans(draws), cov(draws))
draws <- t(apply(draws, 1, natural))
cat("share of draws with alpha below 0.02:", mean(draws[, "alpha"] < 0.02), "\n")

levels <- c(2.5, 5, 50, 95, 97.5)
save_table(do.call(rbind, lapply(colnames(draws), function(quantity) {
  x <- draws[, quantity]
  points <- quantile(x, levels / 100, names = FALSE)
  # The least effective sample size of the five shares, from the means of 200 batches.
  ess <- min(sapply(points, function(q) 200 * var(x < q) / var(colMeans(matrix(x < q, ncol = 200)))))
  data.frame(file = "ridge.csv", minima = 0, model = "M3", quantity,
             as.list(setNames(signif(points, 8), paste0("q", levels))), ess = round(ess))
})), "posterior.csv")
