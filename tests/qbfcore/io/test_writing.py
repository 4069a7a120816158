import random
from array import array

import pytest

from qbfcore.io.aiger import scan_aiger
from qbfcore.io.writing import aiger_gates, qcir_gates
from qbfcore.util.budget import Budget


def test_aiger_has_the_greater_operand_first_and_differences_of_seven_bits():
    assert b"".join(aiger_gates(100, [2, 201, 75, 75], False)) == b"202 201 2\n204 75 75\n"
    assert b"".join(aiger_gates(100, [2, 201, 75, 75], True)) == b"\x01\xc7\x01\x81\x01\x00"


def test_binary_gates_of_many_chunks_are_read_back():
    rng, count = random.Random(0), 250_000
    gates = [edge for at in range(count) for edge in sorted(rng.sample(range(2 * at + 4), 2), reverse=True)]
    chunks = list(aiger_gates(1, gates, True))
    assert len(chunks) > 1
    assert scan_aiger(b"".join([b"aig %d 1 0 0 %d\n" % (count + 1, count), *chunks]), Budget()).circuit()[0] == array(
        "i", gates
    )


@pytest.mark.parametrize("gates", [[2], [4, 2], [2, -1]])
def test_what_is_no_circuit_is_not_written(gates):
    with pytest.raises(ValueError, match="gate"):
        list(aiger_gates(1, gates, True))


def test_qcir_has_names_where_there_are_any_and_numbers_past_32_bits():
    gates = [(2**31 + 5, "or", (-1, 2)), (3, "and", ()), (4, "ite", range(1, 4))]
    text = b"".join(qcir_gates(gates, {1: "ä".encode(), 3: b"g"})).decode()
    assert text == "2147483653 = or(-ä, 2)\ng = and()\n4 = ite(ä, 2, g)\n"


def test_chunks_of_qcir_end_with_whole_lines():
    chunks = list(qcir_gates(((gate, "and", [1]) for gate in range(2, 100_000)), {}))
    assert len(chunks) > 1
    assert all(chunk.endswith(b")\n") for chunk in chunks)
    assert b"".join(chunks).decode().splitlines() == [f"{gate} = and(1)" for gate in range(2, 100_000)]
