"""A minimal unsatisfiable subset of a false QBF's clauses."""

import qbf

PREFIX = [("e", [1]), ("a", [2]), ("e", [3, 4])]
CLAUSES = [[1, 2, 3], [3, 4], [1, 2, -3], [-2, -4, 3], [-1, -2, 4], [1, 3, -4], [-1, -2, -4]]

why = qbf.explain(qbf.Formula(PREFIX, CLAUSES))
print(*(CLAUSES[index] for index in why.rules))
