# Writes secondary_simulated.csv and secondary.json, for tests from plan to result. Run from this folder.
suppressMessages({library(lme4); library(brglm2); library(survival); library(ordinal)})
set.seed(61)
n <- 240
d <- data.frame(
  arm = rep(c("a", "c"), n / 2), site = sample(6, n, TRUE), age = round(rnorm(n, 60, 9)),
  joint = sample(c("mcp", "pip"), n, TRUE), digit = sample(c("ring", "little", "other"), n, TRUE),
  before = round(rnorm(n, 40, 8), 1)
)
active <- as.numeric(d$arm == "a")
d$had <- active * (runif(n) < 0.8)
score <- round(d$before - 5 * d$had + rnorm(n, 0, 6), 1)
d$score <- ifelse(rlogis(n) + (d$age - 60) / 6 > 2, NA, score)
d$photo <- round(score + rnorm(n, 1, 3), 1)
d$pain <- rpois(n, 3 - active)
d$recurred <- as.numeric(rlogis(n) + (d$joint == "pip") + (d$digit == "little") + (d$before - 40) / 10 > 1.3)
d$grade <- findInterval(rlogis(n) - 0.6 * active, c(-0.5, 0.7, 1.8))
onset <- rexp(n, 1 / (500 + 400 * active))
exit <- runif(n, 200, 730)
d$days <- round(pmin(onset, exit))
d$retreated <- as.numeric(onset < exit)
own <- rnorm(n, 0, 1.5)
d$stiff_3 <- as.numeric(own + rlogis(n) > active)
d$stiff_12 <- ifelse(runif(n) < 0.1, NA, as.numeric(own + rlogis(n) > 2 * active))
write.csv(d, "secondary_simulated.csv", row.names = FALSE, quote = FALSE, na = "")
d$active <- active

exact <- list(epsilon = 1e-14)
contrast <- function(b, v, w) c(sum(w * b), sqrt(drop(w %*% v %*% w)))
firth <- function(formula) glm(formula, binomial, d, method = "brglmFit", type = "MPL_Jeffreys", epsilon = 1e-11)
at_pattern <- function(formula) {
  fit <- glm(formula, binomial, d, control = exact)
  rows <- function(given) {
    e <- transform(d, active = given, before = mean(before))
    e$digit <- factor("little", sort(unique(d$digit)))
    model.matrix(formula, e)
  }
  f <- function(b) mean(plogis(rows(1) %*% b)) - mean(plogis(rows(0) %*% b))
  c(f(coef(fit)), contrast(coef(fit), vcov(fit), numDeriv::grad(f, coef(fit)))[2])
}
in_pip <- function(fit) {
  b <- coef(fit)
  contrast(b, vcov(fit), as.numeric(names(b) %in% c("active", "active:jointpip")))
}
logistic <- glm(recurred ~ active * joint, binomial, d, control = exact)
cox <- coxph(Surv(days, retreated) ~ active * joint, d)
ranked <- clm(factor(grade) ~ active * joint, data = d, control = list(gradTol = 1e-10))
long <- na.omit(data.frame(id = 1:n, active, late = rep(0:1, each = n), stiff = c(d$stiff_3, d$stiff_12)))
control <- glmerControl("bobyqa", optCtrl = list(rhoend = 1e-10), tolPwrss = 1e-13)
visits <- glmer(stiff ~ active * late + (1 | id), long, binomial, control, nAGQ = 50)
weights <- (1 / fitted(firth(!is.na(score) ~ active + joint + age)))[!is.na(d$score)]
bounds <- quantile(weights, c(0.01, 0.99), type = 2)
seen <- cbind(d[!is.na(d$score), ], w = pmin(pmax(weights, bounds[1]), bounds[2]))
cace <- AER::ivreg(score ~ had + before | active + before, data = seen, weights = w)
by_joint <- AER::ivreg(score ~ had * joint | active * joint, data = seen)
jsonlite::write_json(list(
  program = R.version.string,
  glm = list(
    pattern = at_pattern(recurred ~ active + joint + digit + before),
    merged_pattern = at_pattern(recurred ~ active + joint + I(digit == "little") + before),
    pip = in_pip(logistic), interaction = anova(logistic, test = "LRT")[4, 5]
  ),
  coxph = list(pip = in_pip(cox), interaction = coef(summary(cox))[3, 5]),
  clm = list(pip = in_pip(ranked), interaction = coef(summary(ranked))["active:jointpip", 4]),
  glmer = lapply(list("3" = 0, "12" = 1, average = 0.5), function(w) sum(fixef(visits) * c(0, 1, 0, w))),
  brglm2 = exp(coef(firth(is.na(score) ~ age))[[2]]),
  ivreg = list(
    weighted = contrast(coef(cace), sandwich::sandwich(cace), c(0, 1, 0)),
    pip = contrast(coef(by_joint), sandwich::sandwich(by_joint), c(0, 1, 0, 1))
  ),
  lm = list(
    selected = unname(coef(summary(lm(score ~ active + before + age, d)))[2, 1:2]),
    risk = unname(coef(summary(lm(I(recurred * active) ~ active, d)))[2, 1:2])
  ),
  power.t.test = ceiling(power.t.test(delta = 6, sd = sd(d$score, na.rm = TRUE), power = 0.9)$n)
), "secondary.json", auto_unbox = TRUE, digits = I(12))
