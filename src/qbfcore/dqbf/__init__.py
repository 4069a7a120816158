"""Engines and translations for formulas with dependency sets."""
