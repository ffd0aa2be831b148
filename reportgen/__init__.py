"""Clinical trial reports from one YAML plan."""
