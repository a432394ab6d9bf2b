#!/usr/bin/env Rscript
# Compiles gevchain.cpp, and checks its answer. Run it from the project's root. PKG_CPPFLAGS may name
# other folders for the headers of gevchain, Eigen and Boost.
if (Sys.getenv("PKG_CPPFLAGS") == "") {
  Sys.setenv(PKG_CPPFLAGS = paste0("-I", shQuote(normalizePath("include")), " -I/usr/include/eigen3"))
}
Rcpp::sourceCpp("examples/r/gevchain.cpp")

set.seed(1)
dover <- read.csv("examples/data/dover.csv")$value  # it has NA
answer <- gevchain_average(dover)
str(answer)

level <- answer$return_level
set.seed(1)
mirrored <- gevchain_average(-dover, minima = TRUE)$return_level
stopifnot(answer$converged, abs(sum(answer$weights) - 1) < 1e-12, answer$probability_of_trend > 0.9,
          gevchain_average(dover, trend = TRUE)$weights["independent"] > 0.2,
          level["lower"] < 4.5, level["estimate"] > 4.5, level["predictive"] < 5, level["upper"] > 5,
          level["upper"] < 5.7,
          abs(mirrored["estimate"] + level["estimate"]) < 1e-9)
stopifnot(length(answer$findings) == 0,
          identical(names(suppressWarnings(gevchain_average(sort(dover)))$findings), "sorted"))
refuses <- function(text, ...) grepl(text, tryCatch(gevchain_average(...), error = conditionMessage)[1])
stopifnot(refuses("the series is constant", rep(3, 20)), refuses("not a factor", factor(dover)),
          refuses("several columns", cbind(dover, dover)), refuses("TRUE or FALSE", dover, minima = NA))

# Ctrl-C ends a run that would take minutes.
system(sprintf("(sleep 1; kill -INT %d)", Sys.getpid()), wait = FALSE)
taken <- system.time(ending <- tryCatch(gevchain_average(sqrt(rexp(100000))), interrupt = function(e) "stopped"))
stopifnot(identical(ending, "stopped"), taken["elapsed"] < 60)
