# Kenward-Roger and Satterthwaite inference for a linear mixed model.

# pbkrtest accepts only lme4 fits, but the routines inside it take any covariance matrix and its derivatives.
inside_pbkrtest <- function(name) {
  routine <- get0(name, asNamespace("pbkrtest"), inherits = FALSE)
  if (is.null(routine)) beyond_r("this version of pbkrtest lacks ", name, ". Version 0.5.2 has it")
  routine
}

# pbkrtest weighs the variance components by their expected information. SAS uses the observed, as here.
with_observed_information <- function(adjusted, mixed, matrices, x, y) {
  inverse <- Matrix::chol2inv(Matrix::chol(Matrix::forceSymmetric(matrices$Sigma)))
  times_inverse <- function(m) as.matrix(inverse %*% m)
  phi <- mixed$covariance
  a <- times_inverse(x)
  errors <- times_inverse(y - x %*% mixed$beta)
  u <- sapply(matrices$G, function(g) as.vector(g %*% errors))
  average <- crossprod(u, times_inverse(u)) - crossprod(u, a) %*% phi %*% crossprod(a, u)
  observed <- average - solve(as.matrix(attr(adjusted, "W")))
  # A variance at zero counts as known.
  w <- 0 * observed
  w[matrices$free, matrices$free] <- solve(observed[matrices$free, matrices$free])
  b <- lapply(matrices$G, function(g) as.matrix(g %*% a))
  inflation <- Reduce(`+`, lapply(seq_along(b), function(i) {
    weighted <- Reduce(`+`, Map(`*`, b, w[i, ]))
    crossprod(b[[i]], times_inverse(weighted)) - crossprod(b[[i]], x) %*% phi %*% crossprod(x, weighted)
  }))
  structure(phi + 2 * phi %*% inflation %*% phi, P = attr(adjusted, "P"), W = w)
}

with_lmertest <- function(mixed) {
  needs("lmerTest")
  fit <- strictly(lmerTest::as_lmerModLmerTest(mixed$lmer))
  plain_fit <- regression(mixed$beta, mixed$covariance)
  list(
    contrast = function(w) modifyList(plain_fit$contrast(w), list(df = lmerTest::contest1D(fit, w)$df)),
    joint = function(rows) list(modifyList(plain_fit$joint(rows)[[1]], list(denominator = lmerTest::contestMD(fit, rows)$DenDF)))
  )
}

small_sample <- function(mixed, model, x, y) {
  phi <- mixed$covariance
  is_observed <- model$information == "observed"
  if (model$df == "normal") return(regression(mixed$beta, phi))
  if (model$df == "satterthwaite" && is_observed && !is.null(mixed$lmer)) return(with_lmertest(mixed))
  if (is_observed && model$covariance == "ar1") beyond_r("no installed package gives AR(1) with observed information")
  matrices <- if (is_observed || is.null(mixed$lmer)) mixed$matrices()
  adjusted <- suppressMessages(
    if (is.null(mixed$lmer)) inside_pbkrtest("vcovAdj_internal")(phi, matrices, x) else pbkrtest::vcovAdj(mixed$lmer)
  )
  adjusted <- structure(as.matrix(adjusted), P = lapply(attr(adjusted, "P"), as.matrix), W = as.matrix(attr(adjusted, "W")))
  if (is_observed) adjusted <- with_observed_information(adjusted, mixed, matrices, x, y)
  # For one contrast, Kenward and Roger's degrees of freedom are Satterthwaite's.
  df <- function(w) pbkrtest::Lb_ddf(w, phi, adjusted)
  fit <- regression(mixed$beta, if (model$df == "kenward-roger") adjusted else phi)
  list(
    contrast = function(w) modifyList(fit$contrast(w), list(df = df(w))),
    joint = function(rows) {
      test <- fit$joint(rows)[[1]]
      if (model$df == "kenward-roger") {
        scaled <- inside_pbkrtest(".KR_adjust")(adjusted, phi, rows, mixed$beta, 0)
        return(list(modifyList(test, list(statistic = scaled$Fstat, denominator = scaled$ddf))))
      }
      # Fai and Cornelius's denominator, as in lmerTest.
      dfs <- apply(crossprod(eigen(test$covariance, symmetric = TRUE)$vectors, rows), 1, df)
      total <- sum(dfs / (dfs - 2))
      test$denominator <- if (length(dfs) == 1) dfs else if (any(dfs <= 2)) 2 else 2 * total / (total - length(dfs))
      list(test)
    }
  )
}
