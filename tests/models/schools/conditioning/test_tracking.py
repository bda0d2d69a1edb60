import numpy as np

from schoolsim.models.schools.conditioning.tracking import Correction


def test_a_small_correction_is_a_note_and_a_large_one_a_warning():
    small, lasting, brief = (Correction(np.resize(one, 20)) for one in ([1.03, 0.99], [0.9], [1.0] * 19 + [1.4]))
    assert (len(small.notes()), small.warnings()) == (1, [])
    assert "scaled by 0.90 to 0.90" in lasting.warnings()[0]
    assert "a large correction" in brief.warnings()[0]
