# Usage: Rscript events.R <file> <times, with commas>
# Prints a line each for Cox, Weibull and a survival forest: the mean seconds of a fit, and then each row's held-out survival at the times.
suppressMessages({ library(survival); library(ranger) })
arguments <- commandArgs(trailingOnly = TRUE)
rows <- read.csv(arguments[1], stringsAsFactors = TRUE)
times <- as.numeric(strsplit(arguments[2], ",")[[1]])
folds <- rows$fold
rows$fold <- NULL
model <- Surv(time, event) ~ .

run <- function(fit, survival_of) {
  curves <- matrix(0, nrow(rows), length(times))
  seconds <- 0
  for (fold in unique(folds)) {
    seconds <- seconds + system.time(fitted <- fit(rows[folds != fold, ]))[["elapsed"]]
    curves[folds == fold, ] <- survival_of(fitted, rows[folds == fold, ])
  }
  cat(seconds / length(unique(folds)), t(curves), "\n")
}

run(function(training) coxph(model, training, model = TRUE),
    function(fitted, test) t(summary(survfit(fitted, test, se.fit = FALSE), times = times, extend = TRUE)$surv))
run(function(training) survreg(model, transform(training, time = pmax(time, 0.5))),
    function(fitted, test) exp(-outer(exp(-predict(fitted, test, type = "lp")), times) ^ (1 / fitted$scale)))
run(function(training) ranger(model, training, num.trees = 200, min.node.size = 15, seed = 1, verbose = FALSE),
    function(fitted, test) cbind(1, predict(fitted, test)$survival)[, 1 + findInterval(times, fitted$unique.death.times)])
