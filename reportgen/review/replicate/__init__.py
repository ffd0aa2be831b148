"""Exports analysis datasets, with an R script that repeats a report from them."""
