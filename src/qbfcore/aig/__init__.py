"""And-inverter graphs: the graph, its traversal, and truth tables."""
