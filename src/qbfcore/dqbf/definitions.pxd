from libcpp.vector cimport vector

from qbfcore.base.literal cimport Ints
from qbfcore.base.scopes cimport Scopes
from qbfcore.dqbf.cells cimport CellEngine
from qbfcore.sat.encoder cimport Encoder


cdef int find_defined(CellEngine engine, Encoder solver, Scopes scopes, Ints* inputs,
                      vector[char]* defined) except -1 nogil


cdef inline bint may_read(CellEngine engine, Scopes scopes, int reader, int variable) noexcept nogil:
    """A universal of its dependency set, or an earlier existential that reads nothing else."""
    if engine.formula.level[variable] & 1:
        return scopes.has(engine.formula.scope[reader], variable)
    return variable < reader and scopes.includes(engine.formula.scope[reader], engine.formula.scope[variable])
