import pytest

from creg_tools.report import styles, testing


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
    assert all(assigned[n].colour == styles._NAMED[n].colour for n in names if n in styles._NAMED)
    assert assigned["EG"].colour == assigned["crEG"].colour
    assert assigned["EG"].dashes and not assigned["crEG"].dashes
