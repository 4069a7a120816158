"""Commands that take the flags of other solvers, for the tools that call those."""
