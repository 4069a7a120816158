"""Find faults in the C++ that Cython has generated under build/.

For `vector[i] = a if c else b`, Cython may keep the chosen value by reference to a temporary that is already gone.
`vector.assign(count, value)` gets no handler for a failed allocation, and nor does the copy of a vector, whether
it is assigned or converted from a Python object. A comparison function that is passed without `&` becomes a
template argument of function type, which libc++ calls through a wrong address.
"""

import re
import sys
from pathlib import Path

found = []
sources = sorted(Path("build").rglob("*.cpp"))
for path in sources:
    references, vectors, origin, previous = set(), set(), "", ""
    text = path.read_text()
    vector_types = "|".join([r"std::vector<.*>", *re.findall(r"^typedef std::vector<.*> +(\w+);", text, re.MULTILINE)])
    for line in text.splitlines():
        if line.startswith("static "):
            references.clear()
            vectors.clear()
        elif "# <<<<" in line:
            origin = line[2:].split("# <<<<")[0].strip()
        elif "= __pyx_convert_vector_from_py" in line:
            found.append(f"{path.stem}: use take_items from util/items.pxd: {origin}")
        elif re.search(r"std::\w+<.*\w \((?!\*)[^()]*\)>\(", line):
            found.append(f"{path.stem}: pass the function's address: {origin}")
        elif ".assign(" in line or "->assign(" in line:
            if "__pyx_v_" in line and "__pyx_vtab" not in line and previous.strip() != "try {":
                found.append(f"{path.stem}: use fill from util/vectors.pxd: {origin}")
        elif declared := re.match(r"\s+__Pyx_FakeReference<.*> (\w+);", line):
            references.add(declared[1])
        elif declared := re.match(rf"\s+(?:{vector_types}) +(\w+);", line):
            vectors.add(declared[1])
        elif assigned := re.match(r"\s+(\w+) = (.*);", line):
            name, value = assigned.groups()
            if name in references and value not in references and not value.endswith(("])", "back()")):
                found.append(f"{path.stem}: assign this to a typed variable first: {origin}")
            if name in vectors and not re.match(r"[\w:]+\(", value):  # what a call returns is moved
                found.append(f"{path.stem}: copy with assign(begin, end), or use a pointer: {origin}")
        previous = line
sys.exit("\n".join(found) or (None if sources else "there is no generated C++ under build/"))
