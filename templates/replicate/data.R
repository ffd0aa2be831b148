# Reads the datasets, typed as data/codebook.csv says.

read_text <- function(name) {
  read.csv(
    file.path(folder, "data", paste0(name, ".csv")),
    colClasses = "character", na.strings = character(), encoding = "UTF-8", check.names = FALSE
  )
}

codebook <- read_text("codebook")
codes <- read_text("levels")

label_of <- function(name) codebook$label[match(name, codebook$name)]

# The plan's own spelling of a column, which is how results.csv names it.
spelling_of <- function(name) codebook$expression[match(name, codebook$name)]

level_labels <- function(name, levels) {
  own <- codes[codes$name == name, ]
  own$label[match(levels, own$code)]
}

# Dates become days since 1970, as in the results.
typed <- function(text, name) {
  text[text == ""] <- NA
  values <- switch(codebook$type[match(name, codebook$name)],
    number = as.numeric(text),
    boolean = as.logical(as.numeric(text)),
    date = as.numeric(as.POSIXct(substr(paste(text, "00:00:00"), 1, 19), "UTC", format = "%Y-%m-%d %H:%M:%S")) / 86400,
    category = factor(text, codes$code[codes$name == name]),
    text
  )
  if (any(is.na(values) & !is.na(text))) stop("column ", name, " has a value that does not fit data/codebook.csv")
  values
}

read_dataset <- function(name) {
  frame <- read_text(name)
  frame[] <- Map(typed, frame, names(frame))
  frame
}

# `.person` is each row's place among the participants. It is NA for someone screened but not randomised.
read_trial <- function(names) {
  trial <- lapply(setNames(nm = names), read_dataset)
  lapply(trial, function(frame) {
    frame$.person <- match(frame$id, trial$participants$id)
    frame
  })
}

# A column for each row of `frame`: its own, its participant's, or its participant's at one visit.
values_of <- function(name, frame, visit = "", data = trial) {
  if (name %in% names(frame)) return(frame[[name]])
  if (name %in% names(data$participants)) return(data$participants[[name]][frame$.person])
  if (!name %in% names(data$visits) || visit == "") stop("there is no column ", name, " for these rows")
  at <- data$visits$visit == visit
  data$visits[[name]][at][match(frame$.person, data$visits$.person[at])]
}

is_true <- function(values) !is.na(values) & values

in_group <- function(frame, group) {
  if (group %in% c("Total", "")) rep(TRUE, nrow(frame)) else values_of("arm", frame) %in% group
}

in_population <- function(frame, population) {
  column <- populations[[population]]
  if (!is.na(column)) return(is_true(trial$participants[[column]][frame$.person]))
  population == "randomised" | !is.na(frame$.person)
}

as_category <- function(values) {
  if (is.logical(values)) factor(values, c(TRUE, FALSE), c("yes", "no")) else values
}

# A code in the plan matches by its text, or else by its numeric value or letter case where only one level fits.
has_level <- function(values, code) {
  values <- as_category(values)
  if (code == "") return(is.na(values))
  code <- gsub("\r\n?", "\n", code) # as read.csv does
  if (!code %in% levels(values)) {
    number <- function(text) suppressWarnings(as.numeric(text))
    fits <- if (is.na(number(code))) tolower(levels(values)) == tolower(code) else number(levels(values)) %in% number(code)
    code <- if (sum(fits) == 1) levels(values)[fits] else character()
  }
  values %in% code
}

# The trial once for each imputation, with the columns that were imputed replaced.
completed_trials <- function(files) {
  parts <- lapply(files, function(file) {
    frame <- read_dataset(file)
    split(frame, frame$imputation)
  })
  lapply(seq_along(parts[[1]]), function(m) {
    data <- trial
    for (name in names(parts)) {
      part <- parts[[name]][[m]]
      stopifnot(identical(part$id, data[[name]]$id), identical(part[["visit"]], data[[name]][["visit"]]))
      data[[name]][names(part)] <- part
    }
    data
  })
}

# Every combination of some named vectors, each as a list.
combinations <- function(...) {
  grid <- expand.grid(list(...), stringsAsFactors = FALSE, KEEP.OUT.ATTRS = FALSE)
  lapply(seq_len(nrow(grid)), function(row) lapply(grid, `[[`, row))
}
