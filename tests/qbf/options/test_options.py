import pytest

import qbf


@pytest.mark.parametrize(
    ("make", "allowed"),
    [
        (lambda: qbf.Options(engine="best"), "lookahead"),
        (lambda: qbf.Options(time_limit=1), "timeout"),
        (lambda: qbf.Options(timeout=-1), "seconds"),
        (lambda: qbf.Options(timeout=float("nan")), "seconds"),
        (lambda: qbf.Options(threads=0), "from 1"),
        (lambda: qbf.Pruning(branching="y"), "3141"),
        (lambda: qbf.Pruning(sampling="no"), "True or False"),
        (lambda: qbf.solve(qbf.Formula(), sed=1), "seed"),
        (lambda: qbf.solve(17), "a formula or a path"),
    ],
)
def test_a_bad_option_names_what_is_allowed(make, allowed):
    with pytest.raises(qbf.Error, match=allowed):
        make()


def test_options_are_immutable():
    with pytest.raises(AttributeError, match="immutable"):
        qbf.Options().seed = 1


def test_presets_are_the_programs_of_the_papers():
    rintanen = qbf.Pruning.rintanen()
    assert rintanen.inversion and rintanen.sampling and rintanen.failed_literals and rintanen.components
    assert (rintanen.branching, rintanen.pure_literals, rintanen.resolvents) == ("0", False, False)
    assert qbf.Pruning.satz(improved=True) == qbf.Pruning.satz().replace(resolvents=True)


def test_numpys_truth_values_are_switches():
    import numpy as np

    assert qbf.Options(certificate=np.True_).certificate is True
    assert qbf.Pruning(sampling=np.False_).sampling is False
