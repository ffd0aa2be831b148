"""Turns the plan's tables into grids of cell requests. It never sees data."""
