# Called by mixed_speed.py with a CSV file. Prints the CPU seconds of nlme's fit, its log-likelihood and its coefficients.
library(nlme)
d <- read.csv(commandArgs(TRUE)[1])
d$position <- d$visit + 1
fixed <- reformulate(grep("^x", names(d), value = TRUE), "y", intercept = FALSE)
# lme stops if it does not converge. Leaving out apVar spares it a Hessian that the fit does not need.
used <- system.time(fit <- lme(
  fixed, d, random = ~ 1 | site, control = lmeControl(apVar = FALSE, msMaxIter = 500, msMaxEval = 2000),
  correlation = corSymm(form = ~ position | site / participant), weights = varIdent(form = ~ 1 | visit)
))
cat(sprintf("%.12g", c(used[["user.self"]] + used[["sys.self"]], logLik(fit), fixef(fit))))
