"""Simplifications, one technique a file, and the record that undoes them."""
