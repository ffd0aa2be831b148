# Firth's logistic regression. brglm2 fits it; tests and profile intervals follow Heinze and Schemper (2002).

firth_fit <- function(y, x) {
  needs("brglm2")
  y <- as.numeric(y)
  control <- list(type = "MPL_Jeffreys", epsilon = 1e-10, maxit = 1000)
  # brglm2's own start is the unpenalised fit, which under separation is too far out to return from.
  fit <- suppressWarnings(glm(y ~ 0 + x, binomial, start = numeric(ncol(x)), method = brglm2::brglmFit, control = control))
  if (!fit$converged || anyNA(coef(fit))) stop("Firth's regression did not converge")
  beta <- unname(coef(fit))
  covariance <- solve(crossprod(x * sqrt(dlogis(fit$linear.predictors))))
  penalised <- function(b) {
    eta <- drop(x %*% b)
    sum(plogis((2 * y - 1) * eta, log.p = TRUE)) + c(determinant(crossprod(x * sqrt(dlogis(eta))))$modulus) / 2
  }
  score <- function(b) {
    eta <- drop(x %*% b)
    drop(crossprod(x, y - plogis(eta) + hat(x * sqrt(dlogis(eta)), intercept = FALSE) * (0.5 - plogis(eta))))
  }
  # Twice the fall in the penalised likelihood when these contrasts are held at `values`. The penalty stays whole.
  deviance <- function(rows, values = 0) {
    start <- drop(beta + covariance %*% t(rows) %*% solve(rows %*% covariance %*% t(rows), values - rows %*% beta))
    free <- qr.Q(qr(t(rows)), complete = TRUE)[, -seq_len(nrow(rows)), drop = FALSE]
    free <- free %*% solve(chol(crossprod(free, solve(covariance, free))))
    best <- optim(
      numeric(ncol(free)), function(u) -penalised(start + free %*% u), function(u) -drop(score(start + free %*% u) %*% free),
      method = "BFGS", control = list(reltol = 1e-14, maxit = 1000)
    )
    if (best$convergence != 0) stop("the penalised likelihood could not be profiled")
    max(2 * (penalised(beta) + best$value), 0)
  }
  profile_limits <- function(w, level) {
    se <- sqrt(drop(w %*% covariance %*% w))
    vapply(c(-1, 1), function(side) {
      short <- function(steps) deviance(rbind(w), sum(w * beta) + side * steps * se) - qchisq(level, 1)
      sum(w * beta) + side * se * uniroot(short, c(0, 3), extendInt = "upX", tol = 1e-9)$root
    }, 0)
  }
  list(p = beta, covariance = covariance, sd = function(p) 0, fitted = fitted(fit), deviance = deviance, limits = profile_limits)
}

# Each candidate on its own. Those selected are passed to the analyses that ask for them.
screen_predictors <- function(model, d) {
  needs("brglm2")
  people <- with_filled(trial, model$candidates, model$fill)$participants[d$.person, ]
  function(d) {
    found <- each(model$candidates, function(name) {
      association <- place("association", level = spelling_of(name))
      ratio <- place("odds_ratio", level = spelling_of(name))
      known <- !is.na(people[[name]])
      values <- people[[name]][known]
      no_ratio <- if (nlevels(values) <= 2) plain(ratio, estimate = NA, lower = NA, upper = NA)
      if (length(unique(values)) < 2) return(c(chi_squared(association, NA, NA, selected = NA, analysed = NA), no_ratio))
      x <- model.matrix(~x, data.frame(x = if (is.factor(values)) droplevels(values) else as.numeric(values)))
      fit <- firth_fit(d$.y[known], x)
      slopes <- diag(ncol(x))[-1, , drop = FALSE]
      statistic <- fit$deviance(slopes)
      is_selected <- pchisq(statistic, nrow(slopes), lower.tail = FALSE) < model$alpha
      test <- chi_squared(association, statistic, nrow(slopes), selected = is_selected, analysed = sum(known))
      if (nlevels(values) > 2) return(test)
      limits <- exp(fit$limits(slopes[1, ], model$confidence))
      c(test, plain(ratio, estimate = exp(fit$p[2]), lower = limits[1], upper = limits[2]))
    })
    tests <- Filter(function(one) one$at$measure == "association", found)
    chosen <- vapply(tests, function(test) test$stats[["selected"]] %in% 1, NA)
    structure(found_by("newton", found), selected = model$candidates[chosen])
  }
}
