import pytest

from creg_tools.report import curve_styles as styles
from creg_tools.report import testing


@pytest.mark.parametrize(
    "names",
    [
        list(styles._NAMED)[:28],
        ["crEG", "EG", *list(styles._NAMED)[-26:]],
        [*list(styles._NAMED)[:7], *(f"Mine {i}" for i in range(14))],
    ],
)
def test_markers_alone_tell_curves_apart(tmp_path, names):
    assigned = styles.assign_styles(
        testing.loaded(tmp_path, testing.study(map(testing.run, names)))
    )
    assert len({(assigned[name].marker, assigned[name].filled) for name in names}) == len(names)
    assert assigned["EG"].dashes and not assigned["crEG"].dashes


@pytest.mark.parametrize("first", range(0, 30, 6))
def test_twelve_methods_differ_in_colour_too(tmp_path, first):
    names = [*list(styles._NAMED)[first : first + 9], "Mine", "Yours", "Theirs"]
    results = testing.loaded(tmp_path, testing.study(map(testing.run, names)))
    assigned = styles.assign_styles(results)
    assert len({assigned[name].colour for name in names}) == 12
