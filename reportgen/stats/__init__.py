"""Numerics: arrays in, estimates out."""
