"""The classes that are decided in polynomial time, and universal expansion."""
