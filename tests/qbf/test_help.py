"""`help()` is enough: every public name says what it takes, and has an example that runs."""

import doctest
import inspect
import re
import typing

import pytest

import qbf

PUBLIC = {
    name: found
    for package in (qbf, qbf.generate)
    for name in package.__all__
    if callable(found := getattr(package, name))
}
MEMBERS = {
    f"{name}.{member}": function
    for name, kind in PUBLIC.items()
    if inspect.isclass(kind)
    for member, found in inspect.getmembers(kind)
    if not member.startswith("_") or member in ("__init__", "__call__", "__getitem__")
    if inspect.isfunction(function := getattr(found, "fget", getattr(found, "__func__", found)))
    if function.__module__.startswith("qbf")
}
FUNCTIONS = {name: found for name, found in PUBLIC.items() if inspect.isfunction(found)}
# Users get these from a call, and do not make them.
RETURNED = {
    *("BitVector", "Choice", "Expression", "Integer", "Block", "BlocksWorld", "Expansion", "Preprocessed"),
    *("ConditionalPlan", "Controller", "Explanation", "Optimum", "Result", "Row", "Stats", "Verdict"),
}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {"qbf": qbf}, name, None, 0)
    assert any(example.want for example in test.examples)
    assert name in RETURNED or any(name in example.source + example.want for example in test.examples)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed == 0


@pytest.mark.parametrize("name", sorted(PUBLIC.keys() - RETURNED))
def test_every_parameter_is_described(name):
    found = PUBLIC[name]
    if inspect.isclass(found) and issubclass(found, Exception) and "__init__" not in vars(found):
        assert found.__doc__
    else:
        described = set(re.findall(r"`(\w+)`", found.__doc__))
        assert inspect.signature(found).parameters.keys() <= described


def test_every_method_has_a_docstring():
    assert not [name for name, method in MEMBERS.items() if "__" not in name and not inspect.getdoc(method)]


@pytest.mark.parametrize("name", FUNCTIONS | MEMBERS)
def test_the_type_hints_can_be_evaluated(name):
    assert "return" in typing.get_type_hints((FUNCTIONS | MEMBERS)[name])


@pytest.mark.parametrize("kind", [qbf.Options, qbf.Pruning])
def test_the_signature_shows_the_options_and_their_defaults(kind):
    parameters = inspect.signature(kind).parameters
    assert {name: parameter.default for name, parameter in parameters.items()} == vars(kind())
    assert {parameter.kind for parameter in parameters.values()} == {inspect.Parameter.KEYWORD_ONLY}
