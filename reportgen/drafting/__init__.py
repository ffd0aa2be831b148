"""Drafts a plan from data files, or from a REDCap dictionary and export."""
