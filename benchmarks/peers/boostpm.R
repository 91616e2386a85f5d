# Times an installed boostPM on one set. Usage: Rscript boostpm.R <train.csv> <test.csv>
# Prints the processor seconds to fit, to score the test rows, and to draw 10,000 rows; then the mean test log-likelihood.
# It uses one thread.
library(boostPM)
rows <- lapply(commandArgs(TRUE), function(path) as.matrix(read.csv(path, header = FALSE)))
seconds <- function(work) system.time(work)[["user.self"]]

# boostPM gives no density outside its box, so the box is told of the test rows too. The gap between the outermost
# training values is added, as room for the noise that it puts on ties.
box <- t(sapply(seq_len(ncol(rows[[1]])), function(j) {
  gaps <- pmax(diff(sort(unique(rows[[1]][, j]))), 1e-6)
  range(rows[[1]][, j], rows[[2]][, j]) + c(-gaps[1], gaps[length(gaps)])
}))

set.seed(1)
fit <- seconds(model <- fit_boostpm(rows[[1]], Omega = box, max_marginal_trees = 100, max_dependence_trees = 5000, n_bins = 100,
                                    c0 = 0.1, gamma = 0.5, early_stop = c(1e-5, 50)))
score <- seconds(log_densities <- predict(model, rows[[2]]))
cat(fit, score, seconds(simulate(model, 10000)), mean(log_densities))
