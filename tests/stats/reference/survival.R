# Writes survival_simulated.csv and survival.json. Run from this folder: Rscript survival.R
library(survival)
options(warn = 2) # coxph reports a failure to converge as a warning
set.seed(6021)

simulate <- function(case, sizes, variance, rate = 0.1, digits = 4, follow_up = 25) {
  site <- rep(seq_along(sizes), sizes)
  n <- length(site)
  frailty <- if (variance) rgamma(length(sizes), 1 / variance, 1 / variance)[site] else 1
  arm <- sample(rep_len(0:2, n))
  age <- round(rnorm(n, 60, 10))
  onset <- rexp(n) / (rate * frailty * exp(c(0, 0.5, -0.4)[arm + 1] + 0.02 * (age - 60)))
  exit <- runif(n, 0, follow_up)
  data.frame(case, site, arm, age, time = round(pmin(onset, exit), digits), event = as.integer(onset <= exit))
}
cases <- list(
  regular = simulate("regular", rep(20, 10), 0.4),
  large_variance = simulate("large_variance", rep(12, 15), 5),
  tied = simulate("tied", rep(25, 8), 0.5, rate = 0.5, digits = 0, follow_up = 5),
  tiny_sites = simulate("tiny_sites", c(rep(1:3, 15), 30), 1),
  few_events = simulate("few_events", rep(30, 6), 0.5, rate = 0.008),
  early_censoring = simulate("early_censoring", rep(10, 6), 0.8),
  zero_variance = simulate("zero_variance", rep(20, 6), 0)
)
cases$early_censoring <- within(cases$early_censoring, {
  time <- ifelse(site == 1 | seq_along(time) %% 7 == 0, 0.5, time + 1)
  event[time < 1] <- 0
})
# Dealing sites out in order of time leaves them more alike than chance would.
cases$zero_variance <- within(cases$zero_variance, site <- rank(time + 100 * event, ties.method = "first") %% 6 + 1)
write.csv(do.call(rbind, cases), "survival_simulated.csv", row.names = FALSE, quote = FALSE)

control <- coxph.control(eps = 1e-11, toler.chol = 1e-13, iter.max = 200, outer.max = 100)
landmarks <- c(0.25, 1, 3, 4)

curve <- function(time, event) {
  fit <- survfit(Surv(time, event) ~ 1, conf.type = "log-log", conf.int = 0.9)
  at <- summary(fit, times = landmarks, extend = TRUE)
  list(
    time = I(fit$time), at_risk = I(fit$n.risk), survival = I(fit$surv), lower = I(fit$lower), upper = I(fit$upper),
    median = unname(summary(fit)$table[7:9]), landmark_at_risk = at$n.risk, landmark_survival = at$surv
  )
}
zph <- function(fit) unname(cox.zph(fit, transform = "km")$table)
estimates <- function(fit) list(coefficients = unname(coef(fit)[1:3]), covariance = fit$var[1:3, 1:3])

analyse <- function(d) {
  plain <- coxph(Surv(time, event) ~ factor(arm) + age, d, ties = "efron", control = control)
  stopifnot(plain$iter < control$iter.max)
  at <- function(theta) {
    fit <- coxph(
      Surv(time, event) ~ factor(arm) + age + frailty(site, theta = theta, sparse = FALSE), d, control = control
    )
    stopifnot(fit$iter[2] < control$iter.max)
    fit
  }
  marginal <- function(theta) at(theta)$history[[1]]$c.loglik
  # coxph's own search for the variance stops early, so its likelihood is maximised here and then compared.
  best <- optimize(marginal, c(1e-4, 20), maximum = TRUE, tol = 1e-8)
  # coxph itself diverges on tiny sites at variances far above the maximum.
  others <- seq(0.001, max(1, 2 * best$maximum), length.out = 30)
  stopifnot(best$maximum < 19, sapply(others, marginal) < best$objective + 1e-8)
  if (best$objective < plain$loglik[2]) {
    stopifnot(best$maximum < 1e-3)
    shared <- c(estimates(plain), list(variance = 0, log_likelihood = plain$loglik[2], cox.zph = zph(plain)))
  } else {
    own <- coxph(
      Surv(time, event) ~ factor(arm) + age + frailty(site, sparse = FALSE, eps = 1e-9), d, control = control
    )$history[[1]]
    stopifnot(own$done, own$c.loglik < best$objective + 1e-6, abs(own$theta / best$maximum - 1) < 0.01)
    fit <- at(best$maximum)
    d$effect <- coef(fit)[-(1:3)][d$site]
    held <- coxph(Surv(time, event) ~ factor(arm) + age + offset(effect), d, control = control)
    stopifnot(abs(coef(held) - coef(fit)[1:3]) < 1e-6)
    shared <- c(estimates(fit), list(variance = best$maximum, log_likelihood = best$objective, cox.zph = zph(held)))
  }
  list(
    survfit = unname(lapply(split(d, d$arm), function(arm) curve(arm$time, arm$event))),
    survdiff = survdiff(Surv(time, event) ~ arm, d)$chisq,
    coxph = c(estimates(plain), list(log_likelihood = plain$loglik[2], cox.zph = zph(plain))),
    coxph_frailty = shared
  )
}
small <- list(
  rests_at_half = list(time = 1:4, event = c(1, 1, 1, 1)),
  ends_at_half = list(time = 1:4, event = c(1, 1, 0, 0)),
  rounded_half = list(time = 1:24, event = rep(1, 24)),
  no_events = list(time = 1:5, event = rep(0, 5)),
  falls_to_zero = list(time = c(1, rep(2, 19)), event = rep(1, 20)),
  event_at_zero = list(time = c(0, 0, 1, 2, 2, 3, 5), event = c(1, 0, 1, 1, 0, 1, 0))
)
jsonlite::write_json(
  list(
    program = paste0(R.version.string, ", survival ", packageVersion("survival")), landmarks = landmarks,
    cases = lapply(cases, analyse), small = lapply(small, function(d) c(d, list(survfit = curve(d$time, d$event))))
  ),
  "survival.json", auto_unbox = TRUE, digits = I(13), na = "null"
)
