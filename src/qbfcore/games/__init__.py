"""What the engines for games over time work with: the cones of a sequential circuit, and sets of states."""
