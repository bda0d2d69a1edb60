import numpy as np
import pytest
from scipy import stats

from schoolsim.models.schools.inputs.grid.files import load_grid
from schoolsim.models.schools.kernel import movement
from schoolsim.models.schools.kernel.schools import no_schools
from schoolsim.models.schools.settings.life import Movement
from schoolsim.models.schools.settings.scenario import GridFiles
from schoolsim.sphere import KM_PER_DEGREE
from tests.oceans import grid_of, open_grid

HALF_DAILY_KM = 131.51114 * (1 - np.exp(-1.41741)) / 2  # eq. 17 at 100 cm


class Crowd:
    """Many schools of 100 cm fish."""

    def __init__(self, grid, lat, lon, rows, rule=Movement(soi_push=0.25)):  # noqa: B008
        self.grid, self.rule, self.random = grid, rule, np.random.default_rng(1)
        self.walk = movement.plan_walk(rule, grid, np.full(rows, 100.0))
        self.schools = no_schools(rows, grid.n_cells)
        self.schools.filled[:] = grid.n_cells
        self.schools.birth_cell[:] = np.arange(grid.n_cells)
        self.schools.y[:] = (lat - grid.lat_south) / grid.size_degrees
        self.schools.x[:] = (lon - grid.lon_west) / grid.size_degrees
        self.schools.cell[:] = grid.locate(lat, lon)

    @property
    def position(self):
        size = self.grid.size_degrees
        return (
            self.grid.lat_south + self.schools.y.ravel() * size,
            self.grid.lon_west + self.schools.x.ravel() * size,
        )

    def move(self, sst=28.0, soi=0.0):
        """Returns the steps north and east in km."""
        lat, lon = self.position
        conditions = movement.blank_conditions(self.walk)
        chance_west = movement.chance_of_west(self.rule, self.grid, np.array([soi, -4.7, 4.7]))[0]
        movement.set_conditions(conditions, self.walk, sst + np.zeros(self.grid.n_cells), chance_west)
        key = self.random.integers(2**64, dtype=np.uint64)
        movement.move(self.schools, self.walk, conditions, key, movement.room_for(self.grid.n_cells))
        new_lat, new_lon = self.position
        return (new_lat - lat) * KM_PER_DEGREE, (new_lon - lon) * KM_PER_DEGREE * np.cos(np.radians(new_lat))


WIDE = open_grid(26, 20, lat_south=-65.0, lon_west=105.0)


@pytest.mark.parametrize(
    ("lat", "lon", "soi", "chance_west"),
    [
        (2.5, 152.5, 0.0, 0.5),
        (42.5, 152.5, 0.0, 0.5),
        (2.5, 152.5, -4.7, 0.25),
        (-7.5, 152.5, -2.35, 0.375),
        (2.5, 157.5, 4.7, 0.75),
        (2.5, 157.5, -4.7, 0.5),
        (2.5, 152.5, 4.7, 0.5),
        (12.5, 152.5, -4.7, 0.5),
    ],
)
def test_steps_have_the_mean_and_variance_of_equations_18_and_19(lat, lon, soi, chance_west):
    north, east = Crowd(WIDE, lat, lon, rows=400).move(soi=soi)
    for steps, p in ((north, 0.5), (-east, chance_west)):
        variance = 4 * 30 * HALF_DAILY_KM**2 * p * (1 - p)
        assert steps.mean() == pytest.approx(30 * HALF_DAILY_KM * (2 * p - 1), abs=4 * np.sqrt(variance / len(steps)))
        assert steps.var() == pytest.approx(variance, rel=4 * np.sqrt(2 / len(steps)))
        assert abs(stats.kurtosis(steps)) < 0.05
    assert abs(np.corrcoef(north, east)[0, 1]) < 0.01


def test_each_sign_of_the_soi_is_scaled_to_its_own_extreme():
    grid = open_grid(1, 2, lat_south=0.0, lon_west=150.0)
    chances = movement.chance_of_west(Movement(soi_push=0.25), grid, np.array([-6.0, -3.0, 0.0, 2.0]))
    assert chances.tolist() == [[0.25, 0.5], [0.375, 0.5], [0.5, 0.5], [0.5, 0.75]]


def test_steps_are_cut_at_the_longest():
    north, east = Crowd(WIDE, 2.5, 152.5, 20, Movement(longest_step_km=200.0)).move()
    assert abs(north).max() == pytest.approx(200)
    assert abs(east).max() == pytest.approx(200, rel=1e-4)


def test_a_cell_five_degrees_colder_is_neither_entered_nor_crossed():
    lat = Crowd(WIDE, 4.9, 152.5, 200, Movement(top_speed_km_per_day=400.0))
    lat.move(sst=np.where(WIDE.lat == 7.5, 23.0, 28.0))
    assert lat.position[0].max() < 5
    assert lat.position[0].min() < -10


def test_distance_lost_to_cold_water_goes_east_or_west():
    free_north, free_east = Crowd(WIDE, 4.99, 152.5, 20).move()
    north, east = Crowd(WIDE, 4.99, 152.5, 20).move(sst=np.where(WIDE.lat > 5, 23.0, 25.0))
    into_cold = free_north > 2
    assert north[into_cold] == pytest.approx(0.6 * free_north[into_cold])
    assert abs(north) + abs(east) == pytest.approx(abs(free_north) + abs(free_east), rel=1e-3)
    assert (np.sign(east) == np.sign(free_east)).all()


def test_water_above_26_degrees_is_no_barrier():
    free_north, _ = Crowd(WIDE, 4.99, 152.5, 20).move()
    north, _ = Crowd(WIDE, 4.99, 152.5, 20).move(sst=np.where(WIDE.lat > 5, 26.1, 32.0))
    assert north == pytest.approx(free_north)


def test_schools_stay_off_land_and_do_not_pile_up_along_real_coasts():
    grid, random = load_grid(GridFiles()), np.random.default_rng(2)
    lat, lon = (centre + random.uniform(-2.5, 2.5, (300, grid.n_cells)) for centre in (grid.lat, grid.lon))
    crowd = Crowd(grid, lat, lon, 300)
    for _ in range(80):
        crowd.move()
        assert (grid.locate(*crowd.position) == crowd.schools.cell.ravel()).all()
    assert stats.chisquare(np.bincount(crowd.schools.cell.ravel())).pvalue > 0.001


def test_no_school_jumps_across_land_however_fast():
    grid = grid_of("~~#~~ ~~#~~ ##~## ~~#~~", size=1.0)
    crowd = Crowd(grid, -6.5, 140.5, 500, Movement(top_speed_km_per_day=2000.0))
    for _ in range(10):
        crowd.move()
    lat, lon = crowd.position
    assert -8 < lat.min() < lat.max() < -6
    assert 140 < lon.min() < lon.max() < 142


def test_the_generator_gives_the_published_splitmix64_sequence():
    first = [movement.random_bits(np.uint64(1234567), index) for index in range(2)]
    assert first == [6457827717110365317, 3203168211198807973]


def test_schools_settle_in_proportion_to_habitat():
    grid, count = open_grid(1, 8, lat_south=-2.5), 40_000
    habitat = np.exp(0.3 * np.arange(8))
    walk, schools = movement.plan_walk(Movement(), grid, np.array([100.0]), habitat), no_schools(1, count)
    schools.filled[0], schools.birth_cell[0], schools.y[0], schools.x[0] = count, np.arange(count), 0.5, 0.5
    conditions = movement.blank_conditions(walk)
    conditions.steering[:] = walk.steering[0]
    for key in np.random.default_rng(1).integers(2**64, size=400, dtype=np.uint64):
        movement.move(schools, walk, conditions, key, movement.room_for(count))
    assert np.bincount(schools.cell[0]) / count == pytest.approx(habitat / habitat.sum(), rel=0.08)
