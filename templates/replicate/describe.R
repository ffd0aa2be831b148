# Descriptive cells. Each function at the foot of this file takes the arguments of `cells`.

repeat_table <- function(source, code) {
  output$source <- source
  tryCatch(code, error = function(error) not_repeated(source, conditionMessage(error)))
  invisible()
}

# One cell for each combination of level, visit, group, population and condition.
#   column, row   Conditions: TRUE for a column that must be true, or else its code ("" for missing).
#                 Only those of the column narrow the column's N.
#   events        The dataset of events that is counted. `named` is its id, where the plan names it.
#   highest       The columns on which each participant counts once, at their highest level.
#   versus        With `measure`, compares each group's count with this group's.
cells <- function(summarise, variable = "", levels = "", visits = "", groups = union(arms, "Total"),
                  population = "randomised", column = list(), row = list(), events = "", named = "",
                  highest = character(), unit = "participants", denominator = "observed", criterion = NULL,
                  versus = "", measure = "") {
  conditions <- c(column, row)
  options <- list(
    variable = variable, events = events, highest = highest, by_record = events != "" && unit == "events",
    of_column = denominator == "column", conditions = names(conditions), in_column = seq_along(column)
  )
  extra <- c(
    dataset = if (named != "") named, keep = if (length(highest)) "highest", unit = if (unit == "events") unit,
    denominator = if (options$of_column) denominator, criterion = criterion$name
  )
  places <- list(level = levels, visit = visits, group = groups, population = population)
  for (place in do.call(combinations, c(places, setNames(conditions, sprintf("code%d", seq_along(conditions)))))) {
    cell <- c(place[1:4], options, list(codes = unname(place[-(1:4)])))
    stats <- summarise(selected(cell))
    if (versus != "") {
      other <- summarise(selected(modifyList(cell, list(group = versus))))
      found <- two_by_two(stats[["count"]], stats[["denominator"]], other[["count"]], other[["denominator"]])[[measure]]
      stats <- interval(found, confidence)[c("estimate", "se", "lower", "upper", "p")]
    }
    if (!is.null(criterion) && criterion$of %in% names(stats)) {
      better <- sign(criterion$green - criterion$amber)
      stats[["rating"]] <- sum(round(better * (stats[[criterion$of]] - c(criterion$amber, criterion$green)), 9) >= 0)
    }
    is_where <- vapply(cell$codes, isTRUE, NA)
    spelled <- spelling_of(names(conditions))
    by <- join_by(
      c(ifelse(is_where, "where", spelled), names(extra)), c(ifelse(is_where, spelled, unlist(cell$codes)), extra)
    )
    record(key_of(
      source = output$source, population = cell$population, variable = if (variable == "") "" else spelling_of(variable),
      visit = cell$visit, level = cell$level, by = by, group = cell$group, versus = versus, measure = measure
    ), stats)
  }
}

# Of these rows, each participant's at their highest level. Missing counts only when nothing else is known.
at_highest <- function(rows, values, person) {
  rank <- ifelse(rows, ifelse(is.na(values), 0, as.integer(values)), -1)
  rows & rank == ave(rank, ifelse(is.na(person), 0, person), FUN = max)
}

meeting <- function(cell, frame, which) {
  rows <- in_population(frame, cell$population) & in_group(frame, cell$group)
  for (index in which[order(cell$conditions[which] %in% cell$highest)]) {
    values <- values_of(cell$conditions[index], frame, cell$visit)
    code <- cell$codes[[index]]
    if (cell$conditions[index] %in% cell$highest) rows <- at_highest(rows, values, frame$.person)
    rows <- rows & if (isTRUE(code)) is_true(values) else has_level(values, code)
  }
  rows
}

is_of_events <- function(name) !name %in% c(names(trial$participants), names(trial$visits))

# Adds the cell's dataset, its rows there, the column's N and the way to count.
selected <- function(cell) {
  cell$frame <- frame <- trial[[if (cell$events == "") "participants" else cell$events]]
  cell$rows <- meeting(cell, frame, seq_along(cell$conditions))
  if (cell$by_record) {
    cell$size <- sum(meeting(cell, frame, cell$in_column))
    cell$count <- sum
  } else {
    cell$size <- sum(meeting(cell, trial$participants, cell$in_column[!is_of_events(cell$conditions[cell$in_column])]))
    cell$count <- function(rows) length(unique(frame$.person[rows]))
  }
  cell
}

# Wilson's interval is prop.test's, without the continuity correction.
wilson <- function(count, total, level) {
  if (total == 0) return(c(NA, NA))
  suppressWarnings(prop.test(count, total, conf.level = level, correct = FALSE))$conf.int[1:2]
}

share <- function(cell, rows, total) {
  count <- cell$count(rows)
  limits <- 100 * wilson(count, total, confidence)
  c(
    count = count, denominator = total, percent = 100 * count / total, percent_lower = limits[1],
    percent_upper = limits[2],
    if (cell$events != "") c(events = sum(rows), rate = if (cell$by_record) NA else sum(rows) / cell$size)
  )
}

summarise_numbers <- function(cell) {
  of_events <- is_of_events(cell$variable)
  # The age of those with an event counts each of them once.
  if (!of_events && !cell$by_record) {
    cell$rows <- trial$participants$.person %in% cell$frame$.person[cell$rows]
    cell$frame <- trial$participants
  }
  values <- values_of(cell$variable, cell$frame, cell$visit)[cell$rows]
  x <- as.numeric(values[!is.na(values)])
  n <- length(x)
  total <- if (of_events) length(values) else cell$size
  quantiles <- quantile(x, 0:4 / 4, type = quantile_type, names = FALSE)
  half_width <- if (n > 1) qt((1 + confidence) / 2, n - 1) * sd(x) / sqrt(n) else NA
  c(
    n = n, missing = length(values) - n, denominator = total, percent = 100 * n / total, mean = mean(x), sd = sd(x),
    mean_lower = mean(x) - half_width, mean_upper = mean(x) + half_width, sum = sum(x),
    mode = if (n) with(rle(sort(x)), values[which.max(lengths)]) else NA,
    setNames(quantiles, c("min", "q1", "median", "q3", "max"))
  )
}

summarise_category <- function(cell, part) {
  values <- as_category(values_of(cell$variable, cell$frame, cell$visit))
  rows <- if (cell$variable %in% cell$highest) at_highest(cell$rows, values, cell$frame$.person) else cell$rows
  unknown <- rows & is.na(values)
  counts <- c(n = cell$count(rows & !unknown), missing = cell$count(unknown))
  # On events, participants without any event are in the denominator too.
  of_column <- cell$of_column || (cell$events != "" && !cell$by_record)
  switch(part,
    level = c(share(cell, rows & has_level(values, cell$level), if (of_column) cell$size else counts[["n"]]), counts),
    known = c(counts, distinct = length(unique(values[rows & !unknown]))),
    unrecorded = c(
      counts["missing"],
      missing_percent = 100 * counts[["missing"]] / if (of_column) cell$size else cell$count(rows),
      if (cell$events != "") c(missing_events = sum(unknown))
    )
  )
}

DATE_STATS <- c("n", "missing", "denominator", "percent", "median", "min", "max")

# The N of a heading.
headings <- function(...) cells(function(cell) c(participants = length(unique(cell$frame$.person[cell$rows]))), ...)
# Those who meet the conditions.
counts <- function(...) cells(function(cell) share(cell, cell$rows, cell$size), ...)
numbers <- function(...) cells(summarise_numbers, ...)
dates <- function(...) cells(function(cell) summarise_numbers(cell)[DATE_STATS], ...)
# A category: those at each level, those with any level, and those with none.
categories <- function(...) cells(function(cell) summarise_category(cell, "level"), ...)
recorded <- function(...) cells(function(cell) summarise_category(cell, "known"), ...)
unrecorded <- function(...) cells(function(cell) summarise_category(cell, "unrecorded"), ...)
