# Writes chained_simulated.csv and chained.json. Run from this folder: Rscript chained.R (a few minutes; needs nnet).
suppressPackageStartupMessages(library(mice))
set.seed(4101)

n <- 600
arm <- rep(0:1, n / 2)
age <- round(rnorm(n), 3)
region <- sample(0:2, n, replace = TRUE)
baseline <- round(0.5 * age + rnorm(n), 3)
signal <- 0.8 * age + (0.3 + 0.6 * arm) * baseline + 0.8 * (region == 1) + 0.4 * arm - 0.4
odds <- cbind(1, exp(signal), exp(0.3 - 0.6 * signal))
data <- data.frame(
  arm, age, region, baseline,
  pmm = round(exp(0.4 * (signal + rnorm(n))), 3),
  linear = round(signal + rnorm(n), 3),
  logistic = rbinom(n, 1, plogis(signal)),
  categorical = apply(odds, 1, function(row) sample(0:2, 1, prob = row))
)
methods <- c(pmm = "pmm", linear = "norm", logistic = "logreg", categorical = "polyreg.boot")
# Missing at random, and strongly enough that the complete cases give the wrong means.
data[runif(n) < plogis(-1.2 + age + 0.8 * (region == 1)), names(methods)] <- NA
data$baseline[runif(n) < 0.15] <- NA
write.csv(data, "chained_simulated.csv", row.names = FALSE, na = "", quote = FALSE)

# mice's polyreg does not draw its coefficients. A bootstrap of the observed rows makes it proper.
mice.impute.polyreg.boot <- function(y, ry, x, wy = NULL, ...) {
  rows <- c(sample(which(ry), replace = TRUE), which(!ry))
  mice.impute.polyreg(y[rows], ry[rows], x[rows, , drop = FALSE], ...)
}

count <- 400
pooled <- lapply(setNames(nm = names(methods)), function(outcome) {
  is_category <- outcome %in% c("logistic", "categorical")
  frame <- data.frame(age, region = factor(region), baseline = data$baseline, y = data[[outcome]])
  if (is_category) frame$y <- factor(frame$y)
  by_arm <- lapply(split(frame, arm), mice,
    m = count, maxit = 5, method = c("", "", "norm", methods[[outcome]]), printFlag = FALSE
  )
  fits <- lapply(seq_len(count), function(m) {
    completed <- cbind(do.call(rbind, lapply(by_arm, complete, m)), arm = sort(arm))
    if (is_category) completed$y <- as.numeric(completed$y == "1")
    lm(y ~ arm + baseline, completed)
  })
  table <- pool(as.mira(fits))$pooled
  list(estimate = table$estimate, se = sqrt(table$t), between = table$b)
})
jsonlite::write_json(
  list(program = paste("mice", packageVersion("mice")), count = count, pooled = pooled),
  "chained.json", auto_unbox = TRUE, digits = NA, pretty = TRUE
)
