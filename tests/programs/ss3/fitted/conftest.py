import pytest

from schoolsim.programs.ss3.fitted import read_fitted
from schoolsim.scenario.imitation import Imitation
from tests.programs.ss3.fitted.reports import Run


@pytest.fixture(scope="session")
def skipjack_folder(shared):
    return shared / "data" / "today" / "ss3_io_skipjack"


@pytest.fixture(scope="session")
def skipjack(skipjack_folder):
    """The Indian Ocean's fit: four seasons, each with a settlement, in version 3.30.16."""
    return read_fitted(skipjack_folder, Imitation())


@pytest.fixture
def skipjack_run(skipjack_folder, tmp_path):
    return Run(skipjack_folder, tmp_path)


@pytest.fixture
def example(shared, tmp_path):
    """Two areas, four fisheries and two surveys, in 60 steps of version 3.30.25."""
    return Run(shared / "formats" / "ss3-example" / "two-area", tmp_path, first_year=1980, months_per_year=3)
