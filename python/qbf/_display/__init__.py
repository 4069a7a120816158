"""Progress bars, tables and drawings, from plain data."""
