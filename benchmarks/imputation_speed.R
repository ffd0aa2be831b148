# Prints the CPU seconds that mice takes for one imputation by arm. Called by imputation_speed.py and report_speed.py.
suppressPackageStartupMessages(library(mice))
arguments <- commandArgs(trailingOnly = TRUE)
data <- read.csv(arguments[1], header = FALSE)
count <- as.integer(arguments[2])
iterations <- as.integer(arguments[3])
methods <- strsplit(arguments[4], ",")[[1]]

arm <- data[[1]]
data <- data[-1]
categories <- methods %in% c("logreg", "polyreg")
data[categories] <- lapply(data[categories], factor)
set.seed(1)
time <- system.time(
  lapply(split(data, arm), mice, m = count, maxit = iterations, method = methods, printFlag = FALSE)
)
cat((time[["user.self"]] + time[["sys.self"]]) / count)
