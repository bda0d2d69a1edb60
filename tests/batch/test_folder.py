import pytest

import schoolsim
from schoolsim import InputError
from schoolsim.batch.folder import RunFolder
from tests.oceans import scenario_of


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_folder_of_other_things_is_left_untouched(tmp_path):
    (tmp_path / "thesis.tex").write_text("years of work")
    before = contents(tmp_path)
    with pytest.raises(InputError, match="not a run folder"):
        schoolsim.run(scenario_of(), tmp_path, report=False)
    with pytest.raises(InputError, match="is a file"):
        schoolsim.run(scenario_of(), tmp_path / "thesis.tex", report=False)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("change", "named"), [({"seed": 2}, "seed"), ({"fisheries__LL__catchability": 1}, "LL.catchability")]
)
def test_a_folder_made_with_other_settings_is_left_untouched(tmp_path, change, named):
    schoolsim.run(scenario_of(), tmp_path, report=False)
    before = contents(tmp_path)
    with pytest.raises(InputError, match=named):
        schoolsim.run(scenario_of(**change), tmp_path, n=2, report=False)
    assert contents(tmp_path) == before


def test_an_input_is_known_by_its_contents(tmp_path):
    def run_with(folder, first_value):
        (tmp_path / folder).mkdir()
        rows = [f"1962,{month},{first_value if month == 1 else -1}" for month in range(1, 13)]
        (tmp_path / folder / "soi.csv").write_text("\n".join(["year,month,soi", *rows]))
        schoolsim.run(scenario_of(years=1, inputs__soi=tmp_path / folder / "soi.csv"), tmp_path / "out", report=False)

    run_with("here", 1)
    run_with("moved", 1)
    with pytest.raises(InputError, match="the soi input differs"):
        run_with("edited", 2)


def test_a_second_writer_is_turned_away(tmp_path):
    schoolsim.run(scenario_of(), tmp_path, report=False)
    with RunFolder(tmp_path).locked(), pytest.raises(InputError, match="in use"):
        schoolsim.run(scenario_of(), tmp_path, n=2, report=False)
    assert RunFolder(tmp_path).finished() == [1]
