import numpy as np

from schoolsim import observe
from tests import small_bluefin


def test_tags_move_as_their_stock_does():
    truth = small_bluefin.truth()
    observed = observe(truth, {"sampling.tags_per_season": 1000})
    start, stock, zones = (observed[f"track_{name}"].values for name in ("start", "stock", "zone"))
    assert abs((stock == 0).mean() - 0.5) < 0.02
    assert not zones[start == start.max(), 1:].any()
    tag, step = np.nonzero((zones[:, 1:] > 0) & (stock[:, None] > 0))
    counts = np.zeros((3, 4, 4, 2))
    np.add.at(counts, ((start[tag] + step + 1) % 3, zones[tag, step] - 1, zones[tag, step + 1] - 1, stock[tag] - 1), 1)
    chances = truth["movement_by_age"].values[:, 0]
    expected = counts.sum(axis=2, keepdims=True) * chances
    assert (np.abs(counts - expected) <= 4 * np.sqrt(expected * (1 - chances))).all()
