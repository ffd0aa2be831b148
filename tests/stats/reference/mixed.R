# Simulates small trials and fits them in R, for test_mixed_r.py. Run it in this folder: Rscript mixed.R
suppressPackageStartupMessages({
  library(nlme)
  library(lmerTest)
  library(pbkrtest)
})
options(warn = 2) # A convergence warning stops the script.

weeks <- c(0, 4, 12, 26)
fixed <- y ~ baseline + arm * factor(visit)
last_visit <- c(0, 0, 1, 0, 0, 0, 0, 0, 1)
every_visit <- cbind(0, 0, 1, matrix(0, 4, 3), rbind(0, diag(3)))

simulate <- function(name, seed, site_sd, intercept_sd, slope_sd, rho) {
  set.seed(seed)
  people <- data.frame(participant = 1:48, site = sample(6, 48, TRUE), arm = 0:1, baseline = round(rnorm(48, 20, 4), 1))
  d <- people[rep(1:48, each = 4), ]
  d$visit <- 0:3
  d$week <- weeks[d$visit + 1]
  d$day <- 7 * d$week + sample(0:12, 192, TRUE)
  noise <- as.vector(t(chol(rho^abs(outer(0:3, 0:3, "-")))) %*% matrix(rnorm(192, sd = 2), 4))
  d$y <- round(
    0.5 * d$baseline + 0.4 * d$arm * d$visit + site_sd * rnorm(6)[d$site] + noise +
      intercept_sd * rnorm(48)[d$participant] + slope_sd * rnorm(48)[d$participant] * d$week, 2
  )
  d <- d[d$visit <= sample(0:3, 48, TRUE, c(1, 1, 1, 9))[d$participant] & runif(192) > 0.08, ]
  write.csv(d, sprintf("mixed_simulated_%s.csv", name), row.names = FALSE, quote = FALSE)
  d
}

# The first, middle and last rows keep the stored results short.
some <- function(values) unname(values[c(1:4, 61:64, length(values) - 3:0)])
f_test <- function(statistic, df) list(statistic = statistic, df = df)

kenward_roger <- function(adjusted, plain, beta) {
  test <- function(rows) pbkrtest:::.KR_adjust(adjusted, plain, rows, beta, 0)
  joint <- test(every_visit)
  list(
    program = "pbkrtest", se = sqrt(as.numeric(last_visit %*% adjusted %*% last_visit)),
    df = test(rbind(last_visit))$ddf, joint = f_test(joint$Fstat, joint$ddf)
  )
}

summary_of <- function(program, fit, beta, plain, components, residuals) {
  list(
    program = program, log_likelihood = as.numeric(logLik(fit)), coefficients = unname(beta),
    se = sqrt(as.numeric(last_visit %*% plain %*% last_visit)), components = as.list(components),
    fitted = some(fitted(fit)), residuals = some(residuals)
  )
}

with_lme4 <- function(d, covariance, site, reml, time) {
  # lme4 converges poorly on days, so it is given hundreds of days and the answer is converted back.
  unit <- c(week = 10, day = 100, none = 1)[[time]]
  d$time <- if (time == "none") 0 else d[[time]] / unit
  own <- switch(covariance, "random-intercept" = "(1 | participant)", "random-slope" = "(time | participant)")
  formula <- update(fixed, paste(c(". ~ .", own, if (site) "(1 | site)"), collapse = " + "))
  control <- lmerControl("bobyqa", optCtrl = list(rhoend = 1e-10), check.conv.singular = "ignore")
  fit <- do.call(lmer, list(formula, d, REML = reml, control = control))
  stopifnot(fit@optinfo$conv$opt == 0, length(fit@optinfo$conv$lme4) == 0)
  v <- VarCorr(fit)
  components <- c(participant = v$participant[1], residual = sigma(fit)^2, site = v$site[1])
  if (covariance == "random-slope") {
    components <- c(components, intercept_slope = v$participant[2] / unit, slope = v$participant[4] / unit^2)
  }
  result <- summary_of("lme4", fit, fixef(fit), vcov(fit), components, residuals(fit, scaled = TRUE))
  result$singular <- isSingular(fit)
  one <- contest1D(fit, last_visit)
  joint <- contestMD(fit, every_visit)
  result$satterthwaite <- list(
    program = "lmerTest", se = one$`Std. Error`, df = one$df, joint = f_test(joint$`F value`, joint$DenDF)
  )
  if (reml) result$`kenward-roger` <- kenward_roger(vcovAdj(fit), vcov(fit), fixef(fit))
  result
}

# The named components of a 4 by 4 covariance matrix, and its derivative in each.
describe <- function(covariance, sigma) {
  lag <- abs(outer(0:3, 0:3, "-"))
  rho <- sigma[2] / sigma[1]
  cells <- which(upper.tri(sigma, TRUE), arr.ind = TRUE) - 1
  cell_names <- ifelse(
    cells[, 1] == cells[, 2], paste0("variance_", cells[, 1]), paste("covariance", cells[, 1], cells[, 2], sep = "_")
  )
  in_cell <- function(k) pmin(row(lag), col(lag)) == cells[k, 1] + 1 & lag == cells[k, 2] - cells[k, 1]
  switch(covariance,
    independent = list(c(residual = sigma[1]), list(diag(4))),
    exchangeable = list(c(participant = sigma[2], residual = sigma[1] - sigma[2]), list(lag >= 0, diag(4))),
    ar1 = list(c(residual = sigma[1], rho = rho), list(rho^lag, sigma[1] * lag * rho^(lag - 1))),
    toeplitz = list(setNames(sigma[1, ], c("residual", paste0("lag_", 1:3))), lapply(0:3, `==`, lag)),
    unstructured = list(setNames(sigma[cells + 1], cell_names), lapply(1:10, in_cell))
  )
}

with_nlme <- function(d, covariance, site, reml) {
  d$position <- d$visit + 1
  form <- if (site) ~ position | site / participant else ~ position | participant
  arguments <- list(fixed, data = d, method = if (reml) "REML" else "ML")
  arguments$correlation <- switch(covariance,
    unstructured = corSymm(form = form), exchangeable = corCompSymm(form = form),
    ar1 = corAR1(form = form), toeplitz = corARMA(form = form, p = 3)
  )
  if (covariance == "unstructured") arguments$weights <- varIdent(form = ~ 1 | visit)
  if (covariance == "unstructured" && !site) {
    # The default stopping rule leaves too few correct digits in a covariance near zero.
    arguments$control <- glsControl(opt = "optim", msTol = 1e-15, msMaxIter = 1000)
  }
  # Both functions stop if they do not converge; apVar is a matrix only at a proper maximum.
  fit <- if (site) do.call(lme, c(arguments, random = ~ 1 | site)) else do.call(gls, arguments)
  stopifnot(covariance == "independent" || is.matrix(fit$apVar))

  parts <- fit$modelStruct
  sds <- rep(fit$sigma, 4)
  if (!is.null(parts$varStruct)) sds <- sds * coef(parts$varStruct, FALSE, allCoef = TRUE)[as.character(0:3)]
  correlation <- diag(4)
  if (!is.null(parts$corStruct)) correlation <- Find(function(m) nrow(m) == 4, corMatrix(parts$corStruct))
  sigma <- unname(correlation * outer(sds, sds))
  described <- describe(covariance, sigma)
  site_variance <- if (site) getVarCov(fit)[1]

  expand <- function(m) m[d$position, d$position] * outer(d$participant, d$participant, "==")
  same_site <- outer(d$site, d$site, "==") * 1
  v <- expand(sigma) + if (site) site_variance * same_site else 0
  x <- model.matrix(fixed, d)
  plain <- solve(t(x) %*% solve(v, x))
  beta <- if (site) fixef(fit) else coef(fit)
  components <- c(described[[1]], site = site_variance)
  result <- summary_of("nlme", fit, beta, plain, components, residuals(fit, type = "pearson"))
  result$singular <- FALSE
  if (reml && covariance != "independent") {
    # pbkrtest accepts only lme4 fits, but the routine inside it takes any covariance and its derivatives.
    derivatives <- c(lapply(described[[2]], expand), if (site) list(same_site))
    matrices <- list(Sigma = Matrix(v), G = lapply(derivatives, Matrix), n.ggamma = length(derivatives))
    result$`kenward-roger` <- kenward_roger(pbkrtest:::vcovAdj_internal(plain, matrices, x), plain, beta)
  }
  result
}

trials <- list(
  regular = simulate("regular", 1, site_sd = 2, intercept_sd = 2, slope_sd = 0.12, rho = 0.3),
  boundary = simulate("boundary", 2, site_sd = 0, intercept_sd = 0, slope_sd = 0, rho = -0.4),
  parallel = simulate("parallel", 3, site_sd = 2, intercept_sd = 3, slope_sd = 0, rho = -0.2)
)
models <- data.frame(
  covariance = c(
    "unstructured", "exchangeable", "ar1", "toeplitz", "independent", "random-intercept", "random-slope", "random-slope"
  ),
  time = c(rep("none", 6), "week", "day")
)
cases <- merge(models, expand.grid(site = c(FALSE, TRUE), reml = c(TRUE, FALSE), data = names(trials)))
cases$lme4 <- startsWith(cases$covariance, "random") | (cases$covariance == "independent" & cases$site)
cases <- cases[cases$lme4 | cases$data == "regular" | !cases$site, ] # nlme cannot reach a variance of zero.
cases <- cases[cases$data != "parallel" | cases$covariance == "random-slope", ] # A correlation of 1 or -1.

results <- vapply(seq_len(nrow(cases)), function(k) {
  case <- as.list(cases[k, ])
  d <- trials[[as.character(case$data)]]
  result <- if (case$lme4) {
    with_lme4(d, case$covariance, case$site, case$reml, case$time)
  } else {
    with_nlme(d, case$covariance, case$site, case$reml)
  }
  jsonlite::toJSON(c(case[names(case) != "lme4"], result), auto_unbox = TRUE, digits = I(9))
}, "")
versions <- sapply(c("base", "nlme", "lme4", "lmerTest", "pbkrtest"), function(name) format(packageVersion(name)))
writeLines(c(
  sprintf('{"versions": %s, "fits": [', jsonlite::toJSON(as.list(versions), auto_unbox = TRUE)),
  paste(results, collapse = ",\n"), "]}"
), "mixed.json")
