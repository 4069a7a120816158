"""A solver as SMT-LIB 2.6 defines one: it answers each command as it arrives."""
