"""From which levels can a tank be kept in its safe band? Elimination gives the answer as an expression.

Each hour we pump in 0 to 4 units, and then the town draws 3 to 6. The level must stay from 10 to 30 for three hours.
"""

import qbf

start = qbf.integer("level", 0, 40)


def stays_safe(level: qbf.Integer, hours: int) -> qbf.Expression:
    is_safe = (level >= 10) & (level <= 30)
    if not hours:
        return is_safe
    pumped, drawn = qbf.integer(f"pumped{hours}", 0, 4), qbf.integer(f"drawn{hours}", 3, 6)
    return is_safe & qbf.exists([pumped], qbf.forall([drawn], stays_safe(level + pumped - drawn, hours - 1)))


precondition = qbf.eliminate(stays_safe(start, 3))
print("safe exactly when", precondition)
print("that is", qbf.count(precondition), "levels")
