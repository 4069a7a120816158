"""A prefix over a circuit: prenexing, gate recovery, the Tseitin encoding and SAT sweeping."""
