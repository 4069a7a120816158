"""Advice for the checker. A fault here can make a check slow, but cannot make a wrong claim pass."""
