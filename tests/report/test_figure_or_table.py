from schoolsim.report.figure_or_table import exhibit
from schoolsim.report.reading import each


def test_an_exhibit_is_made_only_when_it_has_what_it_needs():
    @exhibit("Title", "Caption.", msy=each("msy"), q1=each("q1", optional=True), scores=lambda folder: folder or None)
    def example(msy, q1, scores):
        return msy, q1, scores

    assert example.name == "example"
    assert example.make("scores", {each("msy"): 5}) == (5, None, "scores")
    assert example.make("scores", {}) is None
    assert example.make("", {each("msy"): 5}) is None
