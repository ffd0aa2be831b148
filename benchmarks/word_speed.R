# Prints the CPU seconds that flextable and officer take to write the tables in a CSV. Called by word_speed.py.
suppressPackageStartupMessages({
  library(flextable)
  library(officer)
})
cells <- read.csv(commandArgs(trailingOnly = TRUE)[1], colClasses = "character")
time <- system.time({
  document <- read_docx()
  for (rows in split(cells[-1], cells$table)) {
    table <- autofit(theme_booktabs(flextable(rows)))
    document <- body_add_flextable(body_add_par(document, "Results", style = "Table Caption"), table)
  }
  print(document, target = tempfile(fileext = ".docx"))
})
cat(time[["user.self"]] + time[["sys.self"]])
