# Called by glm_speed.py with a CSV file, a model and a number of nodes.
# Prints the CPU seconds of the faster of two fits, the log-likelihood and the arm's coefficient.
suppressMessages({library(lme4); library(ordinal)})
arguments <- commandArgs(TRUE)
d <- read.csv(arguments[1])
d$group <- factor(d$group)
model <- arguments[2]
nodes <- as.integer(arguments[3])
if (model != "logistic") d$y <- factor(d$y)
formula <- reformulate(c(grep("^x", names(d), value = TRUE), "(1 | group)"), "y")
seconds <- Inf
for (attempt in 1:2) {
  used <- system.time(
    fit <- if (model == "logistic") glmer(formula, d, binomial, nAGQ = nodes) else
      clmm(formula, data = d, link = model, nAGQ = nodes)
  )
  seconds <- min(seconds, used[["user.self"]] + used[["sys.self"]])
}
stopifnot((if (model == "logistic") fit@optinfo$conv$opt else fit$optRes$convergence) == 0)
cat(sprintf("%.12g", c(seconds, logLik(fit), coef(summary(fit))["x1", 1])))
