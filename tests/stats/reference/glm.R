# Writes glm_simulated.csv and glm.json. Run from this folder: Rscript glm.R
suppressMessages({library(lme4); library(ordinal); library(numDeriv); library(brglm2)})
options(warn = 2)
set.seed(6021)

simulate <- function(data, sizes, sd, cuts = c(-1.5, -0.3, 0.8, 2), by_group = FALSE, balanced = FALSE) {
  group <- rep(seq_along(sizes), sizes)
  n <- length(group)
  arm <- if (by_group) group %% 2 else rbinom(n, 1, 0.5)
  baseline <- round(rnorm(n), 2)
  effect <- rnorm(length(sizes), sd = sd)[group]
  latent <- 0.7 * arm + 0.5 * baseline + effect + rlogis(n)
  score <- round(pmax(exp(3 + 0.2 * arm + 0.15 * baseline + effect / 6) + rnorm(n, sd = 7), 0), 1)
  # Dealing participants out in order of outcome makes sites more alike than chance would.
  if (balanced) group[order(latent + (score - 20) / 4)] <- rep_len(seq_along(sizes), n)
  # Nobody is at level 3 or 5.
  level <- c(0, 1, 2, 4, 6, 7, 8)[findInterval(latent, cuts) + 1]
  data.frame(data, group, arm, baseline, event = as.numeric(latent > 0.8), level, score)
}
all <- rbind(
  simulate("regular", c(8, 12, 15, 20, 25, 30, 40, 50), 0.8),
  simulate("zero", rep(20, 6), 0, balanced = TRUE),
  simulate("large", rep(4, 60), 4, cuts = c(-4, -1, 0.8, 4), by_group = TRUE),
  simulate("tiny", c(rep(1:3, 20), 30), 1.2),
  simulate("sparse", rep(15, 8), 1, cuts = c(-4, 0.8, 0.95, 3, 3.3, 4.6))
)
write.csv(all, "glm_simulated.csv", row.names = FALSE, quote = FALSE)
sets <- split(all, factor(all$data, unique(all$data)))

design <- function(d, arm = d$arm) unname(cbind(1, arm, d$baseline))
at_maximum <- function(gradient, covariance) {
  stopifnot(eigen(covariance)$values > 0, drop(gradient %*% covariance %*% gradient) < 1e-8)
}
# Estimates and delta-method errors of f(parameters), by numerical differentiation.
delta <- function(f, parameters, covariance) {
  slope <- jacobian(f, parameters, method.args = list(r = 2))
  unname(cbind(f(parameters), sqrt(diag(slope %*% covariance %*% t(slope)))))
}
average <- function(cdf, predictor, sd) {
  if (sd == 0) return(mean(cdf(predictor)))
  integrand <- function(u) colMeans(cdf(outer(drop(predictor), sd * u, "+"))) * dnorm(u)
  integrate(integrand, -9, 9, rel.tol = 1e-11)$value
}
# In the treated arm; less the control arm; and that difference at a baseline of 0.5.
margins <- function(f, d) {
  function(p) {
    treated <- f(design(d, 1), p)
    c(treated, treated - f(design(d, 0), p), f(cbind(1, 1, 0.5), p) - f(cbind(1, 0, 0.5), p))
  }
}
robust <- function(by_row, parameters, covariance, cluster) {
  scores <- rowsum(jacobian(by_row, parameters), cluster)
  covariance %*% crossprod(scores) %*% covariance * nrow(scores) / (nrow(scores) - 1)
}
# A standard deviation of zero, held fixed, as the last parameter.
pad <- function(covariance) rbind(cbind(covariance, 0), 0)
# Newton steps finish what nlminb starts, and show that it reached a maximum.
maximise <- function(f, start) {
  p <- nlminb(start, function(p) -f(p))$par
  curvature <- function(p) -hessian(function(step) f(p + step), 0 * p, method.args = list(eps = 0.01))
  for (i in 1:3) p <- p + solve(curvature(p), grad(f, p))
  at_maximum(grad(f, p), solve(curvature(p)))
  list(p = p, value = f(p), covariance = solve(curvature(p)))
}
# 25 nodes are too few for a large variance, and clmm fails with 100.
nodes <- function(d, most) if (d$data[1] == "large") most else 25
describe <- function(d, program, errors, log_likelihood, p) {
  list(data = d$data[1], program = program, errors = errors, log_likelihood = c(log_likelihood), sd = abs(unname(tail(p, 1))))
}

logistic <- function(d, errors) {
  fit <- glm(event ~ arm + baseline, binomial, d, control = list(epsilon = 1e-14))
  stopifnot(fit$converged)
  program <- c(plain = "glm", cluster = "glm+vcovCL", group = "glmer")[[errors]]
  p <- c(coef(fit), 0)
  covariance <- pad(if (errors == "cluster") sandwich::vcovCL(fit, d$group, type = "HC0") else vcov(fit))
  if (errors == "group") {
    control <- glmerControl("bobyqa", optCtrl = list(rhoend = 1e-10), tolPwrss = 1e-13, check.conv.singular = "ignore")
    fit <- glmer(event ~ arm + baseline + (1 | group), d, binomial, control, nAGQ = nodes(d, 100))
    stopifnot(fit@optinfo$conv$opt == 0, !length(fit@optinfo$conv$lme4))
    p <- c(fixef(fit), getME(fit, "theta"))
    if (!isSingular(fit)) {
      deviance <- update(fit, devFunOnly = TRUE)
      half <- function(p) deviance(p[c(4, 1:3)]) / 2
      covariance <- solve(hessian(half, p))
      at_maximum(grad(half, p), covariance)
    }
  }
  risk <- function(x, p) average(plogis, x %*% p[1:3], p[4])
  odds <- function(x, p) exp(qlogis(risk(x, p)))
  c(describe(d, program, errors, logLik(fit), p), list(
    coefficients = delta(function(p) p[1:3], p, covariance),
    risk = delta(margins(risk, d), p, covariance), odds = delta(margins(odds, d), p, covariance)
  ))
}

ordinal <- function(d, errors, link, partial = FALSE) {
  levels <- sort(unique(d$level))
  cuts <- length(levels) - 1
  d$y <- factor(d$level)
  cdf <- if (link == "logit") plogis else pnorm
  control <- clm.control(gradTol = 1e-10)
  fit <- if (partial) clm(y ~ baseline, nominal = ~arm, data = d, link = link, control = control) else
    clm(y ~ arm + baseline, data = d, link = link, control = control)
  stopifnot(fit$convergence$code == 0)
  p <- c(coef(fit), 0)
  covariance <- pad(vcov(fit))
  # clm models Pr(Y <= j), and adds nominal effects to its thresholds.
  at_cut <- function(p, j) c(-p[j], if (partial) -p[cuts + j] else p[cuts + 1], p[length(p) - 1])
  if (errors == "cluster") {
    by_row <- function(p) {
      above <- cbind(1, cdf(design(d) %*% sapply(1:cuts, at_cut, p = p)), 0)
      log(above[cbind(seq_along(d$y), d$y)] - above[cbind(seq_along(d$y), as.integer(d$y) + 1)])
    }
    stopifnot(abs(sum(by_row(p)) - logLik(fit)) < 1e-8)
    covariance <- robust(by_row, p, covariance, d$group)
  }
  if (errors == "group") {
    d$group <- factor(d$group)
    control <- clmm.control(method = "ucminf", gradTol = 1e-8, maxIter = 200)
    # Trial steps draw warnings. The fit itself is checked below.
    fit <- suppressWarnings(clmm(y ~ arm + baseline + (1 | group), data = d, link = link, nAGQ = nodes(d, 50), control = control))
    stopifnot(fit$optRes$convergence %in% 1:2)
    p <- c(coef(fit), fit$ST$group)
    if (tail(p, 1) > 1e-3) {
      # clmm's last parameter is the log of the standard deviation.
      stopifnot(abs(exp(tail(fit$optRes$par, 1)) - tail(p, 1)) < 1e-10)
      at_maximum(fit$gradient, solve(fit$Hessian))
      scale <- c(rep(1, cuts + 2), tail(p, 1))
      covariance <- solve(fit$Hessian) * outer(scale, scale)
    } else stopifnot(max(abs(fit$gradient)) < 1e-3)
  }
  above <- function(j) function(x, p) average(cdf, x %*% at_cut(p, j), tail(p, 1))
  mean_level <- function(x, p) levels[1] + sum(diff(levels) * sapply(1:cuts, function(j) above(j)(x, p)))
  c(describe(d, if (errors == "group") "clmm" else "clm", errors, logLik(fit), p), list(
    link = link, partial = partial,
    coefficients = lapply(1:cuts, function(j) delta(function(p) at_cut(p, j), p, covariance)),
    at_least = lapply(1:cuts, function(j) delta(margins(above(j), d), p, covariance)),
    mean = delta(margins(mean_level, d), p, covariance)
  ))
}

# glmmTMB has only the Laplace approximation, so the random intercept is integrated here on a fine grid.
log_link <- function(d, errors) {
  fit <- glmmTMB::glmmTMB(score ~ arm + baseline, d, gaussian("log"), start = list(beta = c(3, 0, 0), betad = 4))
  stopifnot(fit$fit$convergence == 0, fit$sdr$pdHess)
  by_row <- function(p, u = 0) dnorm(d$score, exp(outer(drop(design(d) %*% p[1:3]), p[5] * u, "+")), exp(p[4] / 2), TRUE)
  # glmmTMB stops a little short of the maximum.
  best <- maximise(function(p) sum(by_row(c(p, 0))), fit$fit$par)
  stopifnot(abs(best$p - fit$fit$par) < 1e-4, abs(diag(best$covariance) / diag(fit$sdr$cov.fixed) - 1) < 1e-3)
  p <- c(best$p, 0); covariance <- pad(best$covariance); value <- best$value
  if (errors == "cluster") covariance <- robust(by_row, p, covariance, d$group)
  if (errors == "group") {
    u <- seq(-8, 8, 0.02)
    integrated <- function(p) sum(log(exp(rowsum(by_row(p, u), d$group)) %*% dnorm(u) * 0.02))
    laplace <- suppressWarnings(update(fit, . ~ . + (1 | group), start = list(beta = p[1:3], betad = p[4], theta = -1)))
    approximate <- c(laplace$fit$par[1:4], exp(laplace$fit$par[5]))
    best <- maximise(integrated, approximate)
    stopifnot(abs(best$p - approximate) < 0.02)
    p <- best$p; covariance <- best$covariance; value <- best$value
  }
  mean_score <- function(x, p) average(exp, x %*% p[1:3], p[5])
  c(describe(d, if (errors == "group") "grid" else "glmmTMB", errors, value, p), list(
    residual_variance = exp(p[[4]]), coefficients = delta(function(p) p[1:3], p, covariance),
    mean = delta(margins(mean_score, d), p, covariance)
  ))
}

# brglm2 gives the estimates. Tests and intervals maximise the penalised likelihood as Heinze and Schemper define it.
firth <- function(name, y, d) {
  x <- design(d)
  fit <- glm(y ~ x - 1, binomial, method = "brglmFit", type = "MPL_Jeffreys", epsilon = 1e-11, maxit = 5000)
  stopifnot(fit$converged)
  penalised <- function(b) {
    eta <- drop(x %*% b)
    sum(plogis((2 * y - 1) * eta, log.p = TRUE)) + c(determinant(crossprod(x * sqrt(dlogis(eta))))$modulus) / 2
  }
  top <- penalised(coef(fit))
  deviance <- function(arm) 2 * (top - maximise(function(b) penalised(c(b[1], arm, b[2])), coef(fit)[-2])$value)
  limit <- function(side) uniroot(function(arm) deviance(arm) - qchisq(0.95, 1), coef(fit)[2] + c(0, side), tol = 1e-9)$root
  list(
    data = name, y = y, arm = d$arm, baseline = d$baseline, log_likelihood = top,
    coefficients = unname(coef(summary(fit))[, 1:2]), arm_deviance = deviance(0), arm_interval = c(limit(-9), limit(9)),
    slopes_deviance = 2 * (top - maximise(function(b) penalised(c(b, 0, 0)), 0)$value)
  )
}

each <- function(f, ...) {
  grid <- expand.grid(..., stringsAsFactors = FALSE)
  lapply(seq_len(nrow(grid)), function(i) {
    message(toString(grid[i, ]))
    do.call(f, c(list(sets[[grid$data[i]]]), grid[i, -1, drop = FALSE]))
  })
}
few <- sets$regular[1:30, ]
results <- list(
  programs = c(R.version.string, sapply(c("lme4", "ordinal", "sandwich", "brglm2", "glmmTMB"),
    function(name) paste(name, packageVersion(name)), USE.NAMES = FALSE)),
  log_link = c(
    each(log_link, data = "regular", errors = c("plain", "cluster")),
    each(log_link, data = names(sets), errors = "group")
  ),
  firth = list(
    firth("overlap", few$event, few),
    firth("quasi-complete", few$event * few$arm, few),
    firth("complete", as.numeric(few$baseline > 0), few),
    firth("one-event", as.numeric(1:30 == 7), few)
  ),
  logistic = c(
    each(logistic, data = c("regular", "tiny"), errors = c("plain", "cluster")),
    each(logistic, data = names(sets), errors = "group")
  ),
  ordinal = c(
    each(ordinal, data = "sparse", errors = c("plain", "cluster"), link = c("logit", "probit")),
    each(ordinal, data = "regular", errors = c("plain", "cluster"), link = c("logit", "probit"), partial = TRUE),
    each(ordinal, data = names(sets), errors = "group", link = c("logit", "probit"))
  )
)
# One fit a line.
lines <- sapply(results, function(fits) paste(sapply(fits, jsonlite::toJSON, auto_unbox = TRUE, digits = I(10)), collapse = ",\n"))
writeLines(c("{", paste0('"', names(lines), '": [\n', lines, "\n]", collapse = ",\n"), "}"), "glm.json")
