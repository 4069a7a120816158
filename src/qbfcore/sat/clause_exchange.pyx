"""Short clauses that every winning first move satisfies, passed among the engines that work on one problem.

Under a first block that is universal they are cubes, negated. The GIL is the only lock, so engines share seldom.
"""

cimport cython

cdef enum:
    MOST_WORDS = 4000000   # then it takes no more


@cython.final
cdef class Exchange:
    pass


@cython.final
cdef class Port:
    def __init__(self, Exchange exchange not None):
        self.exchange, self.number = exchange, exchange.members
        exchange.members += 1

    cdef int share(self) except -1 nogil:
        """Deliver `outgoing`, and put in `incoming` what the others have delivered since the last time."""
        cdef Ints* log = &self.exchange.log
        cdef size_t end
        self.incoming.clear()
        with gil:
            while self.read < log.size():
                end = self.read + 2 + log[0][self.read + 1]
                if log[0][self.read] != self.number:
                    self.incoming.insert(self.incoming.end(), log.begin() + self.read + 2, log.begin() + end)
                self.read = end
            if not self.outgoing.empty() and log.size() < MOST_WORDS:
                self.outgoing.insert(self.outgoing.begin(), <int>self.outgoing.size())
                self.outgoing.insert(self.outgoing.begin(), self.number)
                log.insert(log.end(), self.outgoing.begin(), self.outgoing.end())   # whole, or not at all
        self.outgoing.clear()
        return 0
