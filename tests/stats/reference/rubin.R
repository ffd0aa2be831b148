# Writes rubin.json from simulated estimates. Run from this folder: Rscript rubin.R
set.seed(4104)

simulate <- function(count, complete_df, spread) {
  shape <- matrix(c(1, 0.4, 0.4, 2), 2)
  estimates <- round(MASS::mvrnorm(count, c(2, -1.5), spread * diag(2)), 4)
  covariances <- round(rWishart(count, 60, shape / 60), 4)
  scalar <- mice::pool.scalar(estimates[, 1], covariances[1, 1, ], n = complete_df + 1, k = 1)
  terms <- c("a", "b")
  joint <- mitml::testConstraints(
    qhat = matrix(t(estimates), 2, dimnames = list(terms, NULL)),
    uhat = array(covariances, dim(covariances), list(terms, terms, NULL)),
    constraints = terms, method = "D1", df.com = if (is.finite(complete_df)) complete_df
  )$test
  list(
    estimates = estimates, covariances = aperm(covariances, 3:1), complete_df = as.character(complete_df),
    pool.scalar = scalar[c("qbar", "t", "b", "df", "fmi")], D1 = unname(joint[1, 1:4])
  )
}
cases <- list(
  simulate(3, Inf, 0.3), simulate(10, Inf, 0.3), simulate(5, 20, 0.3), simulate(10, 150, 2), simulate(12, 40, 0.02)
)
jsonlite::write_json(
  list(program = paste("mice", packageVersion("mice"), "and mitml", packageVersion("mitml")), cases = cases),
  "rubin.json", auto_unbox = TRUE, digits = NA, pretty = TRUE
)
