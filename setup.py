"""Compile the Cython core.

QBF_SANITIZE=1 turns on bounds checks and the address and undefined-behaviour sanitizers. QBF_SANITIZE=fuzz, with
Clang, adds the coverage that guides the fuzzer. QBF_SANITIZE=thread has the thread sanitizer in their place.
QBF_SYMBOLS=1 keeps the symbols of an ordinary build, for a profiler.
"""

import os
import runpy
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

MODE = {"1": "sanitized", "fuzz": "fuzzed", "thread": "threaded"}.get(os.environ.get("QBF_SANITIZE", ""), "release")
SANITIZE = MODE != "release"
BUILD = f"build/{MODE}"
JOBS = runpy.run_path("python/qbf/_processors.py")["available_cores"]()
QUIET = ["-Wno-sign-compare", "-Wno-maybe-uninitialized", "-Wno-unknown-warning-option"]

if SANITIZE:
    link_flags = ["-fsanitize=address,undefined", "-fno-sanitize-recover=undefined"]
    if MODE == "threaded":
        link_flags = ["-fsanitize=thread"]
    if MODE == "fuzzed":  # Cython casts the functions of its method tables, which Clang would report
        link_flags += ["-fsanitize=fuzzer-no-link", "-fno-sanitize=function,vptr"]
    compile_flags = ["-O1", "-g1", "-UNDEBUG", "-D_GLIBCXX_ASSERTIONS", "-fno-omit-frame-pointer", *link_flags]
else:
    strip = "-Wl,-x" if sys.platform == "darwin" else "-s"
    link_flags = [] if os.environ.get("QBF_SYMBOLS") else [strip]
    compile_flags = ["-O2", "-g0"]

extensions = [
    Extension(
        ".".join(source.relative_to("src").with_suffix("").parts),
        [str(source)],
        language="c++",
        extra_compile_args=["-std=c++17", *QUIET, *compile_flags],
        extra_link_args=link_flags,
    )
    for source in sorted(Path("src").rglob("*.pyx"))
]

setup(
    packages=find_packages("python") + find_packages("src"),
    package_dir={"": "python", "qbfcore": "src/qbfcore"},
    package_data={"": ["py.typed", "*.pyi"]},
    include_package_data=False,
    ext_modules=cythonize(
        extensions,
        build_dir=BUILD,
        include_path=["src"],
        # Worker processes that are spawned, not forked, would run this file again.
        nthreads=JOBS if sys.platform == "linux" and sys.version_info < (3, 14) else 0,
        compiler_directives={
            "language_level": 3,
            "boundscheck": SANITIZE,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "binding": False,
        },
    ),
    options={"build": {"build_base": BUILD}, "build_ext": {"parallel": JOBS}},
)
