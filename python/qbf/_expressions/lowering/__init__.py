"""From expressions with words to a netlist of Booleans."""
