"""The rules of docs/architecture.md that import-linter cannot see."""

import importlib
import pickle
import pickletools
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import qbf
from qbf._options.engine_table import ENGINES

ROOT = Path(__file__).parent.parent
CORE = sorted(path for path in (ROOT / "src/qbfcore").rglob("*") if path.suffix in (".pyx", ".pxd"))
CORE_FOLDERS = (
    "util",
    "aig",
    "formula",
    "sat bdd io",
    "circuit terms",
    "smtlib games",
    "check",
    "advice",
    "preprocess simplify",
    "strategy",
    "queries",
    "engines",
)
CORE_LAYERS = {folder: layer for layer, folders in enumerate(CORE_FOLDERS) for folder in folders.split()}


def test_the_core_imports_only_from_below_and_no_engine_from_another():
    assert len(CORE) > 100
    for path in CORE:
        own = path.relative_to(ROOT / "src/qbfcore").with_suffix("").parts
        for module in re.findall(r"^\s*from qbfcore\.([\w.]+) c?import", path.read_text("utf-8"), re.MULTILINE):
            other, depth = tuple(module.split(".")), 2 if own[0] == "engines" else 1
            if own[0] == "engines" and other[:2] == ("engines", "common"):
                continue
            assert other[:depth] == own[:depth] or CORE_LAYERS[other[0]] < CORE_LAYERS[own[0]], (path, module)


def core_imports(module):
    paths = [path for path in CORE if path.with_suffix("") == ROOT / "src/qbfcore" / module.replace(".", "/")]
    return named_in(paths)


def named_in(paths):
    """The core's modules that these files import."""
    text = "".join(path.read_text("utf-8") for path in paths)
    found = {*re.findall(r"\bqbfcore\.([\w.]+)", text)}
    for package, names in re.findall(r"from qbfcore\.(\w+) c?import ([\w, ]+)", text):
        found |= {f"{package}.{name.split()[0]}" for name in names.split(",")}
    return {module for module in found if "." in module}


def reached_from(modules):
    reached, pending = set(), list(modules)
    while pending:
        if (module := pending.pop()) not in reached:
            reached.add(module)
            pending += core_imports(module)
    return reached


def test_the_checker_takes_only_containers_from_the_rest_of_the_core():
    reached = reached_from(f"check.{path.stem}" for path in CORE if path.parent.name == "check")
    assert {module for module in reached if not module.startswith(("check.", "util."))} == {"formula.clause_store"}


def test_the_manual_lists_all_that_a_verdict_rests_on():
    package = ROOT / "python/qbf"
    trusted = [
        path for name in ("checking", "formats", "formula", "expressions") for path in package.glob(f"_{name}/**/*.py")
    ]
    trusted += [
        package / f"_results/{name}.py" for name in ("builder", "certificate", "proof", "roles", "stored_controller")
    ]
    reached = reached_from(module for module in named_in(trusted) if not module.startswith("advice."))
    text = (ROOT / "docs/checking.md").read_text("utf-8")
    rows = re.findall(r"^\| `(\w+)/` \| (.*) \|$", text, re.MULTILINE)
    assert {f"{folder}.{name}" for folder, names in rows for name in re.findall(r"`(\w+)`", names)} == reached
    assert not [module for module in reached if module.startswith(("engines.", "preprocess.", "simplify."))]


def test_a_folder_is_seen_at_a_glance():
    modules = {path.with_suffix("") for path in [*CORE, *ROOT.glob("python/qbf/**/*.py")] if path.stem != "__init__"}
    assert max(Counter(module.parent for module in modules).values()) <= 20


def test_no_two_classes_have_one_name():
    sources = [*(path for path in CORE if path.suffix == ".pyx"), *ROOT.glob("python/qbf/**/*.py")]
    text = "".join(path.read_text("utf-8") for path in sources)
    counts = Counter(re.findall(r"^(?:cdef )?class (\w+)", text, re.MULTILINE))
    assert not [name for name, count in counts.items() if count > 1]


def test_the_links_of_the_manual_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            assert target.exists(), (page, file)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings], (
                    page,
                    file,
                )


def test_the_manual_has_the_table_of_engines():
    def row(name, engine):
        cells = [f"`{name}`", engine.takes, engine.method]
        return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"

    rows = [row(name, engine) for name, engine in ENGINES.items() if engine.part_of is None]
    assert "\n".join(rows) in (ROOT / "docs/engines.md").read_text("utf-8")


def test_every_public_name_loads_and_every_public_class_is_known_by_it():
    assert len(qbf.__all__) == len(set(dir(qbf))) > 40
    for package in (qbf, qbf.generate):
        for name in package.__all__:
            found = getattr(package, name)
            assert not isinstance(found, type) or (found.__module__, found.__name__) == (package.__name__, name)
    with pytest.raises(AttributeError, match="no attribute 'sovle'"):
        qbf.sovle  # noqa: B018


def test_new_pickles_name_only_public_paths():
    objects = pickle.loads((ROOT / "tests/stored/23f3269/objects-5.pickle").read_bytes())
    (x,) = qbf.variables("x")
    objects["more"] = [x == x, objects["expansion"].origin, objects["named_result"].assignment, objects["circuit"].free]
    named = [name for code, name, _ in pickletools.genops(pickle.dumps(objects, 3)) if code.name == "GLOBAL"]
    ours = [name.split() for name in named if name.startswith("qbf")]
    assert len(ours) > 15
    for module, name in ours:
        assert module in ("qbf", "qbf.generate")
        assert name in importlib.import_module(module).__all__


def test_a_pickle_of_a_later_release_is_refused():
    make, arguments, state = qbf.Formula().__reduce__()
    with pytest.raises(qbf.UnsupportedError, match="later release"):
        make(*arguments).__setstate__({**state, "version": 3})


@pytest.mark.parametrize("module", ["qbf._modelling.expression", "qbf._formats", "qbf._views"])
def test_an_old_pickle_loads_in_a_fresh_process(module):
    script = f"import pickle; pickle.loads(b'c{module}\\n{{}}\\n.')"
    name = {"qbf._formats": "parse", "qbf._views": "Frozen"}.get(module, "_rebuild")
    assert subprocess.run([sys.executable, "-c", script.format(name)]).returncode == 0


def test_solving_a_small_file_loads_little():
    script = "import sys; from qbf._cli import main; main([sys.argv[1]]); print(*sys.modules)"
    command = [sys.executable, "-c", script, ROOT / "examples/door.qdimacs"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    unwanted = ("qbf._distributed", "qbf._checking", "qbf._queries", "qbf._expressions.expression", "qbfcore.circuit")
    assert not [name for name in loaded if name.startswith((*unwanted, "tqdm", "json", "queue", "dataclasses"))]


def test_no_number_is_kept_in_a_char_whose_sign_depends_on_the_processor():
    text = re.compile(r"(un)?signed char|const char\*|char\[\d+\] digits")
    assert not [path for path in CORE if re.search(r"\bchar\b", text.sub("", path.read_text("utf-8")))]
