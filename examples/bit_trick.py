"""Find the multiplier and the shift that divide every 16-bit number by 3, as a compiler does."""

import qbf

x, factor = qbf.bitvec("x", 16), qbf.bitvec("factor", 16)
shift = qbf.integer("shift", 0, 31)
wide = x.extend(32)

trick = qbf.solve(qbf.exists([factor, shift], qbf.forall([x], wide * factor.extend(32) >> shift == wide // 3)))
print(f"x // 3 == x * {trick[factor]:#x} >> {trick[shift]}")
