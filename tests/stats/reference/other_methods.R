# Writes other_methods.json, with its simulated inputs. Run from this folder: Rscript other_methods.R
# Needs AER, sandwich, boot, coin and pwr. Nothing here iterates but root finding, which warns if it fails.
options(warn = 2)
set.seed(7717)

two_stage <- function(n, arms, complying, crossing, weighted) {
  arm <- rep_len(seq_len(arms) - 1, n)
  health <- rnorm(n)
  got <- ifelse(arm > 0, arm * (pnorm(health) < complying), pnorm(health) < crossing)
  baseline <- round(rnorm(n, 50, 10), 1)
  y <- round(0.5 * baseline + 4 * got + 3 * health + rnorm(n, 0, 2 + 3 * got), 2)
  observed <- round(plogis(rnorm(n, 1, 1.2)), 4)
  bounds <- quantile(1 / observed, c(0.01, 0.99), type = 2)
  w <- if (weighted) pmin(pmax(1 / observed, bounds[1]), bounds[2]) else rep(1, n)
  fit <- AER::ivreg(y ~ baseline + factor(got) | baseline + factor(arm), weights = w)
  first <- anova(lm(got ~ baseline, weights = w), lm(got ~ baseline + factor(arm), weights = w))
  list(
    y = y, baseline = baseline, arm = arm, got = got, observed = if (weighted) observed else NA,
    ivreg = unname(coef(fit)), sandwich = unname(sandwich::sandwich(fit)), anova = if (arms == 2) first$F[2] else NA
  )
}

samples <- list(
  continuous = list(round(rnorm(41, 1), 5), round(rnorm(30), 5)),
  skewed = list(round(rlnorm(25, 0, 1.2), 5), round(rlnorm(60), 5)),
  tied = list(rpois(50, 1.6), rpois(44, 0.8)),
  tiny = list(round(rnorm(5, 2), 5), round(rnorm(4), 5))
)

independent <- function(arms) {
  x <- arms[[1]]
  y <- arms[[2]]
  test <- wilcox.test(x, y, exact = FALSE, correct = FALSE, conf.int = TRUE, conf.level = 0.9, tol.root = 1e-10)
  third <- y[1:3] + 1
  kruskal <- kruskal.test(list(x, y, third), digits.rank = 10)
  d <- data.frame(value = c(x, y), arm = rep(1:2, c(length(x), length(y))))
  resample <- function(statistic) {
    difference <- function(d, i) statistic(d$value[i][d$arm == 1]) - statistic(d$value[i][d$arm == 2])
    fit <- boot::boot(d, difference, 50000, strata = d$arm)
    # boot's influence values are scaled for equal strata, so each is divided here by its own arm's size.
    jackknife <- function(v) {
      left <- sapply(seq_along(v), function(i) statistic(v[-i]))
      (length(v) - 1) * (mean(left) - left) / length(v)
    }
    influence <- c(jackknife(x), -jackknife(y))
    is_flat <- all(abs(influence) < 1e-12)
    intervals <- boot::boot.ci(fit, 0.9, if (is_flat) "perc" else c("perc", "bca"), L = influence)
    list(
      value = fit$t0, se = sd(fit$t), percentile = intervals$percent[4:5], bca = if (is_flat) NA else intervals$bca[4:5],
      acceleration = if (is_flat) 0 else sum(influence^3) / (6 * sum(influence^2)^1.5)
    )
  }
  list(
    values = x, versus = y, third = third, wilcox.test = unname(c(test$statistic, test$p.value)),
    shift = c(median(outer(x, y, "-")), test$conf.int), kruskal.test = unname(c(kruskal$statistic, kruskal$p.value)),
    boot = list(mean = resample(mean), median = resample(median))
  )
}

paired <- function(n, digits) {
  truth <- runif(n, 2, 12)
  first <- round(truth * 1.05 + rnorm(n, 0, truth / 10), digits)
  second <- round(truth + rnorm(n, 0, truth / 10), digits)
  change <- round(first - second, digits)
  average <- (first + second) / 2
  student <- t.test(first, second, paired = TRUE, conf.level = 0.9)
  wilcoxon <- wilcox.test(change, exact = FALSE, correct = FALSE)
  pratt <- coin::wilcoxsign_test(change ~ rep(0, n), zero.method = "Pratt")
  linear <- cor.test(first, change, conf.level = 0.9)
  monotone <- cor.test(first, change, method = "spearman", exact = FALSE)
  z <- qnorm(0.975)
  half_width <- qt(0.95, n - 1) * sqrt(var(change) / n + z^2 * var(change) / (2 * (n - 1)))
  bias <- lm(change ~ average)
  spread <- lm(abs(resid(bias)) ~ average)
  at <- data.frame(average = c(4, 10))
  lines <- function(sd) unname(rbind(predict(bias, at), predict(bias, at) - z * sd, predict(bias, at) + z * sd))
  order_limits <- function(p) c(NA, sort(change), NA)[c(qbinom(0.05, n, p), qbinom(0.95, n, p) + 1) + 1]
  centiles <- c(0.5, 0.025, 0.975)
  list(
    first = first, second = second, t.test = unname(c(student$estimate, student$conf.int, student$p.value)),
    wilcox.test = unname(c(wilcoxon$statistic, wilcoxon$p.value)),
    wilcoxsign_test = unname(c(coin::statistic(pratt), coin::pvalue(pratt))),
    pearson = unname(c(linear$estimate, linear$conf.int, linear$p.value)),
    spearman = unname(c(monotone$estimate, monotone$p.value)),
    limits = outer(mean(change) + c(-z, z) * sd(change), c(0, -half_width, half_width), "+"),
    lm = list(varying = lines(sqrt(pi / 2) * predict(spread, at)), constant = lines(sigma(bias))),
    quantile = list("type-2" = unname(quantile(change, centiles, type = 2)), "type-7" = unname(quantile(change, centiles))),
    qbinom = t(sapply(centiles, order_limits)), within_one = sum(abs(change) <= 1)
  )
}

contingency <- function(rows, columns, n) {
  counts <- matrix(rmultinom(1, n, outer(1:rows + 1, 1:columns) * runif(rows * columns, 0.5, 1.5)), rows)
  occupied <- counts[rowSums(counts) > 0, colSums(counts) > 0]
  pearson <- suppressWarnings(chisq.test(occupied, correct = FALSE))
  list(
    counts = counts, chisq.test = unname(c(pearson$statistic, pearson$parameter, pearson$p.value)),
    fisher.test = fisher.test(occupied, workspace = 5e7)$p.value
  )
}

jsonlite::write_json(
  list(
    program = R.version.string,
    two_stage = list(
      one_sided = two_stage(80, 2, 0.7, 0, FALSE), weighted = two_stage(200, 2, 0.8, 0.15, TRUE),
      weak = two_stage(60, 2, 0.45, 0.25, TRUE), three_arms = two_stage(90, 3, 0.75, 0.1, TRUE)
    ),
    independent = lapply(samples, independent),
    paired = list(tenths = paired(40, 1), whole = paired(160, 0), tiny = paired(6, 3)),
    contingency = Map(contingency, c(2, 2, 3, 5, 3, 2, 4), c(2, 5, 3, 2, 6, 4, 4), c(30, 150, 90, 25, 22, 700, 110)),
    power = list(
      power.t.test = c(
        power.t.test(40, 5, 8)$power, power.t.test(4, 5, 3, 0.025, alternative = "one.sided")$power,
        power.t.test(delta = 3, sd = 11, power = 0.85, sig.level = 0.01, tol = 1e-9)$n
      ),
      pwr.t2n.test = pwr::pwr.t2n.test(60, 30, 0.5, 0.025, alternative = "greater")$power,
      pwr.norm.test = pwr::pwr.norm.test(0.5 / sqrt(2), 30, 0.025, alternative = "greater")$power,
      power.prop.test = c(power.prop.test(90, 0.15, 0.3)$power, power.prop.test(NULL, 0.7, 0.6, power = 0.8)$n)
    )
  ),
  "other_methods.json", auto_unbox = TRUE, digits = I(13), na = "null"
)
