"""Reads, types, checks, derives, blinds and simulates trial data."""
