# Kaplan-Meier estimates, the log-rank test and Cox regression, by the survival package.

kaplan_meier <- function(model, d) {
  each(places(model, d, "", "group"), function(at) {
    own <- d[rows_at(d, at$group, at$subgroup), ]
    as <- function(measure, level = "") modifyList(at, list(measure = measure, level = level))
    limits <- function(at, values, ...) plain(at, estimate = values[1], lower = values[2], upper = values[3], ...)
    events <- plain(as("events"), estimate = sum(own$.event), analysed = nrow(own))
    if (!nrow(own)) return(c(events, limits(as("median_time"), rep(NA, 3), estimable = 0)))
    curve <- survival::survfit(survival::Surv(.y, .event) ~ 1, own, conf.type = "log-log", conf.int = model$confidence)
    median <- tail(summary(curve)$table, 3)
    ends_at_zero <- min(curve$surv) == 0
    c(
      events,
      if (anyNA(median) && ends_at_zero) limits(as("median_time"), median, estimable = 0) else limits(as("median_time"), median),
      each(model$landmarks, function(time) {
        then <- summary(curve, times = as.numeric(time), extend = TRUE)
        values <- c(then$surv, if (then$surv %in% 0:1) c(NA, NA) else c(then$lower, then$upper))
        limits(as("event_free", time), if (as.numeric(time) > max(own$.y) && !ends_at_zero) rep(NA, 3) else values)
      })
    )
  })
}

log_rank <- function(model, d) {
  each(places(model, d, "log_rank", "model"), function(at) {
    or_skipped(at, {
      test <- strictly(survival::survdiff(survival::Surv(.y, .event) ~ arm, d[in_subgroup(d, at$subgroup), ]))
      chi_squared(at, test$chisq, sum(test$exp > 0) - 1)
    })
  })
}

# `x` has no intercept. coxph warns of an infinite coefficient.
cox_fit <- function(x, d, model) {
  control <- survival::coxph.control(eps = 1e-11, toler.chol = 1e-13, iter.max = 200, outer.max = 100)
  time <- survival::Surv(d$.y, d$.event)
  terms <- seq_len(ncol(x))
  fit <- strictly(survival::coxph(time ~ x, ties = "efron", control = control))
  if (anyNA(coef(fit)) || max(diag(fit$var)) > 1e6) stop("a coefficient is infinite, or cannot be estimated")
  found <- list(log_likelihood = fit$loglik[2], variance = 0, offset = numeric(nrow(d)))
  if (!is.null(model$random)) {
    site <- droplevels(d[[model$random]])
    frailty <- survival::frailty
    at <- function(theta) survival::coxph(time ~ x + frailty(site, theta = theta, sparse = FALSE), control = control)
    # coxph's own search for the variance stops early, so its likelihood is maximised here.
    marginal <- function(theta) suppressWarnings(at(theta))$history[[1]]$c.loglik
    upper <- 1
    while (upper < 100 && marginal(upper) > marginal(upper / 2)) upper <- 2 * upper
    best <- optimize(marginal, c(1e-5, upper), maximum = TRUE, tol = 1e-7)
    if (best$maximum > 100) stop("the frailty variance is too large")
    if (best$objective > found$log_likelihood) {
      fit <- strictly(at(best$maximum))
      found <- list(log_likelihood = best$objective, variance = best$maximum, offset = coef(fit)[-terms][site])
    }
  }
  # A design and its weights begin with an intercept.
  c(found, regression(c(0, coef(fit)[terms]), rbind(0, cbind(0, fit$var[terms, terms, drop = FALSE]))))
}

# Estimated frailties are held fixed.
schoenfeld <- function(d, design, fit) {
  d$.arm <- design$x[, design$of_arm, drop = FALSE]
  d$.others <- design$x[, -c(1, which(design$of_arm)), drop = FALSE]
  d$.frailty <- fit$offset
  formula <- reformulate(c(".arm", if (ncol(d$.others)) ".others", "offset(.frailty)"), "survival::Surv(.y, .event)")
  held <- survival::coxph(formula, d, x = TRUE, control = survival::coxph.control(eps = 1e-11, toler.chol = 1e-13))
  each(list(c("schoenfeld", ".arm"), c("schoenfeld_global", "GLOBAL")), function(names) {
    or_skipped(place(names[1]), {
      tests <- survival::cox.zph(held)$table
      chi_squared(place(names[1]), tests[names[2], "chisq"], tests[names[2], "df"])
    })
  })
}

survival_analysis <- function(model, d) {
  needs("survival")
  function(d) {
    d$.event <- d[[model$event]]
    is_imputed <- !is.null(model$imputation)
    curves <- if (!is_imputed) c(kaplan_meier(model, d), log_rank(model, d))
    cox <- tryCatch(error = identity, {
      design <- design_of(model, d)
      fit_to <- function(x) cox_fit(x[, -1, drop = FALSE], d, model)
      fit <- fit_to(design$x)
      c(
        contrasts_of(model, d, design, fit, "hazard_ratio", back = exp),
        interaction_of(model, design, fit, function(x) fit_to(x)$log_likelihood),
        if (!is.null(model$random)) plain(place("variance"), estimate = fit$variance, unit = 1),
        if (!is_imputed) schoenfeld(d, design, fit)
      )
    })
    if (inherits(cox, "error")) return(if (is_imputed) stop(cox) else structure(curves, failure = conditionMessage(cox)))
    found_by(if (is.null(model$random)) "newton" else "optimiser", closed_form(curves), cox)
  }
}
