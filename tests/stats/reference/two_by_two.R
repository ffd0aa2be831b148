# Writes two_by_two.json from simulated counts. Run from this folder: Rscript two_by_two.R
set.seed(4103)

compare <- function(sizes) {
  events <- rbinom(2, sizes, c(0.45, 0.3))
  table <- cbind(events, sizes - events)
  treated <- c(1, 0)
  wald <- function(link) {
    fit <- glm(table ~ treated, binomial(link), control = list(epsilon = 1e-12, maxit = 100))
    unname(coef(summary(fit))[2, 1:2])
  }
  pearson <- suppressWarnings(chisq.test(table, correct = FALSE))
  list(
    counts = c(rbind(events, sizes)),
    glm = list(log_risk_ratio = wald("log"), log_odds_ratio = wald("logit"), risk_difference = wald("identity")),
    fisher.test = fisher.test(table)$p.value,
    chisq.test = unname(c(pearson$statistic, pearson$p.value)),
    prop.test = c(suppressWarnings(prop.test(events[1], sizes[1], conf.level = 0.9, correct = FALSE))$conf.int)
  )
}
tables <- lapply(list(c(12, 12), c(9, 31), c(60, 55), c(355, 355)), compare)
jsonlite::write_json(
  list(program = R.version.string, tables = tables), "two_by_two.json", auto_unbox = TRUE, digits = NA, pretty = TRUE
)
