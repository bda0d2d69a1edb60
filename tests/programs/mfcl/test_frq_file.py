import numpy as np
import pytest

from schoolsim.errors import InputError
from schoolsim.programs.mfcl.frq_file import read_frq
from tests.programs.mfcl.made_up import exported, observed_of


@pytest.mark.parametrize(
    ("path", "records"), [("today/skj2022/mfcl/skj.frq.gz", 6951), ("today/bet2026/mfcl/bet.frq.gz", 7449)]
)
def test_every_record_of_a_real_file_is_read(shared, path, records):
    frq = read_frq(shared / "data" / path)
    assert len(frq.year) == records
    assert 20 < np.nanmedian(frq.lengths.means) < 130


def test_it_agrees_with_the_plain_reader(tmp_path):
    export = exported(observed_of())
    (tmp_path / "sim.frq").write_text(export.files["sim.frq"])
    frq, records = read_frq(tmp_path / "sim.frq"), export.frq.records
    assert frq.catch.tolist() == [record.catch for record in records]
    assert frq.weights.counts.tolist() == [
        record.weights.tolist() for record in records if record.weights is not None and len(record.weights)
    ]


def test_a_record_with_a_number_too_few_is_named_by_its_line(tmp_path):
    lines = exported(observed_of()).files["sim.frq"].rstrip().split("\n")
    lines[-2] = lines[-2].rpartition(" ")[0]
    (tmp_path / "sim.frq").write_text("\n".join(lines))
    with pytest.raises(InputError, match=f"sim.frq, line {len(lines)}: "):
        read_frq(tmp_path / "sim.frq")
