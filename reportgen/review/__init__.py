"""The review trail: sign-off, comparison of runs, explanation of a cell, and replication."""
