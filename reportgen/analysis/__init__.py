"""Plan and data in, results out: one module for each method, and descriptive cells."""
