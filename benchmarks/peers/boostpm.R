# Times an installed boostPM on one set. Usage: Rscript boostpm.R <train.csv> <test.csv>
# Prints the processor seconds to fit, to score the test rows, and to draw 10,000 rows; then the mean test log-likelihood.
# It uses one thread.
library(boostPM)
rows <- lapply(commandArgs(TRUE), function(path) as.matrix(read.csv(path, header = FALSE)))
seconds <- function(work) system.time(work)[["user.self"]]
set.seed(1)
fit <- seconds(model <- fit_boostpm(rows[[1]], max_marginal_trees = 100, max_dependence_trees = 5000, n_bins = 100,
                                    c0 = 0.1, gamma = 0.5, early_stop = c(1e-5, 50)))
score <- seconds(log_densities <- predict(model, rows[[2]]))
cat(fit, score, seconds(simulate(model, 10000)), mean(log_densities))
