"""YAML in, frozen and validated models out."""
