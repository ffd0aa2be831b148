# Writes least_squares_simulated.csv and least_squares.json, which also serve the mean score, Box-Cox
# and logit tests. Run from this folder: Rscript least_squares.R
set.seed(4102)

n <- 80
site <- sample(c(2, 3, 5, 8, 13, 21, 34, 55, 89), n, replace = TRUE)
arm <- rep(0:1, n / 2)
baseline <- round(rnorm(n, 50, 10), 1)
y <- round(20 + 3 * arm + 0.6 * baseline + 4 * sin(site) + rnorm(n, sd = 4 + 3 * arm), 2)
data <- data.frame(
  site, arm, baseline, y,
  # One whole site is missing, so the two fits of the mean score have different numbers of clusters.
  incomplete = ifelse(runif(n) < 0.2 | site == 13, NA, y),
  skewed = round(exp(y / 15), 3),
  root = round(((y - 25) / 5)^2, 3),
  grade = findInterval(y + rnorm(n, sd = 6), c(47, 56))
)
write.csv(data, "least_squares_simulated.csv", row.names = FALSE, na = "", quote = FALSE)

clustered <- function(fit) sandwich::vcovCL(fit, cluster = data$site[as.integer(names(fit$residuals))], type = "HC1")
describe <- function(fit, covariance, df) {
  b <- coef(fit)
  statistic <- drop(b[2:3] %*% solve(covariance[2:3, 2:3], b[2:3])) / 2
  list(
    coefficients = unname(b), covariance = unname(covariance), df = df,
    f = statistic, p = pf(statistic, 2, df, lower.tail = FALSE)
  )
}
both <- function(fit) {
  sites <- length(unique(data$site[as.integer(names(fit$residuals))]))
  list(lm = describe(fit, vcov(fit), fit$df.residual), vcovCL = describe(fit, clustered(fit), sites - 1))
}
complete <- lm(y ~ arm + baseline, data)
observed <- lm(incomplete ~ arm + baseline, data)

# The mean score's two regressions, each with the variance that lm or sandwich gives it.
departure <- lm(is.na(incomplete) * (2 + 6 * arm) ~ arm + baseline, data)
plain <- vcov(observed) + sandwich::vcovHC(departure, type = "HC1")
f <- (det(vcov(observed) * observed$df.residual / nobs(observed) + sandwich::sandwich(departure)) / det(plain))^(1 / 3)
robust <- clustered(observed) + clustered(departure)
h <- (det(clustered(observed) * 7 / 8 + clustered(departure) * 8 / 9) / det(robust))^(1 / 3)
shifted <- function(covariance, df) {
  list(coefficients = unname(coef(observed) + coef(departure)), covariance = unname(covariance), df = df)
}

best_lambda <- function(outcome) {
  profile <- MASS::boxcox(data[[outcome]] ~ arm + baseline, lambda = seq(-2, 2, 1e-4), plotit = FALSE)
  profile$x[which.max(profile$y)]
}

logistic <- glm(grade > 0 ~ arm + baseline, binomial, data, control = list(epsilon = 1e-14))
multinomial <- nnet::multinom(grade ~ arm + baseline, data, Hess = TRUE, reltol = 1e-15, maxit = 1000, trace = FALSE)

jsonlite::write_json(list(
  program = R.version.string,
  complete = both(complete), observed = both(observed),
  logLik = as.numeric(logLik(complete)), sigma = sigma(complete),
  fitted = unname(fitted(complete)), rstandard = unname(rstandard(complete)),
  shifted = list(lm = shifted(plain, 3 / (1 - f) - 3), vcovCL = shifted(robust, 1 / (1 - h) - 1)),
  boxcox = lapply(setNames(nm = c("y", "skewed", "root")), best_lambda),
  glm = list(coefficients = unname(coef(logistic)), covariance = unname(vcov(logistic))),
  multinom = list(coefficients = c(t(coef(multinomial))), covariance = unname(vcov(multinomial)))
), "least_squares.json", auto_unbox = TRUE, digits = NA, pretty = TRUE)
