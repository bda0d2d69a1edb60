"""Appendix B of Labelle (2003), taken literally: every school, sex and length bin, one at a time.

The product must give the same numbers. This shares its curves at length and its random deviates, and nothing else.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from scipy.optimize import brentq

from schoolsim.models.schools.biology.maturity import share_mature
from schoolsim.models.schools.biology.selectivity import selectivity_curve
from schoolsim.models.schools.truth.realised import zone_tonnes
from schoolsim.streams import stream

KM_PER_DEGREE = 6371 * math.pi / 180
DAYS = 30


@dataclass
class School:
    birth_cell: int
    age: int  # months since recruitment
    lat: float
    lon: float
    numbers: np.ndarray  # males, females
    unfished: np.ndarray
    growth_age: float = 0.0
    vigour: float = 1.0


@dataclass
class Month:
    """The fished stock's accounts."""

    start: float
    recruits: float
    numbers: np.ndarray  # by sex and age, after recruitment
    unfished: np.ndarray
    catch_at_length: np.ndarray
    catch_at_age: np.ndarray  # by fishery, sex and age
    natural_deaths: float
    aged_out: float
    survivors: float
    tonnes: np.ndarray  # biomass and spawning biomass, and then the twin's


def splitmix64(key, index):
    bits = (key + (index + 1) * 0x9E3779B97F4A7C15) % 2**64
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
    return bits ^ bits >> 31


def normal_deviate(sixteen_bits):
    return float(np.float32(NormalDist().inv_cdf((sixteen_bits + 0.5) / 2**16)))


def unit_vector(lat, lon):
    lat, lon = math.radians(lat), math.radians(lon)
    return np.array([math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)])


class Reference:
    def __init__(self, model, schools, realisation):
        self.scenario, self.inputs, self.life, self.grid = (
            model.scenario,
            model.inputs,
            model.life,
            model.inputs.grid,
        )
        self.realisation, self.month, self.sizes = realisation, 0, model.sizes
        self.size = self.grid.size_degrees
        self.cells = {place: cell for cell, place in enumerate(zip(self.grid.row, self.grid.column, strict=True))}
        self.streams, self.deviations, self.appeal = {}, {}, np.ones((self.grid.n_cells, len(self.life.selectivity)))
        self.schools = [
            School(
                birth_cell=int(schools.birth_cell[row, place]),
                age=int(age) + 1,
                lat=self.grid.lat_south + schools.y[row, place] * self.size,
                lon=self.grid.lon_west + schools.x[row, place] * self.size,
                numbers=schools.numbers[row, :, place].copy(),
                unfished=schools.numbers[row, :, place].copy(),
                growth_age=schools.growth_age[row, place] if len(schools.growth_age) else int(age) + 1,
                vigour=schools.vigour[row, place] if len(schools.vigour) else 1.0,
            )
            for age, row, place in zip(*schools.live(), strict=True)
            if age + 1 < self.life.n_ages
        ]

    def random(self, name):
        if name not in self.streams:
            self.streams[name] = stream(self.scenario.seed, self.realisation, name)
        return self.streams[name]

    def cell(self, lat, lon):
        """None on land and off the grid."""
        row = math.floor((lat - self.grid.lat_south) / self.size)
        return self.cells.get((row, math.floor((lon - self.grid.lon_west) / self.size)))

    def years_since(self, year, month):
        return max(self.scenario.time.first_year + (month + 0.5) / 12 - (year or self.scenario.time.first_year), 0)

    def sst(self, month):
        warming = self.scenario.environment.warming
        added = self.inputs.fields["warming"][month] if warming.file else 0
        return (
            self.inputs.sst[month]
            + added
            + warming.celsius_per_decade * self.years_since(warming.from_year, month) / 10
        )

    def multiplier(self, process):
        """By cell."""
        effect, multiplier = getattr(self.scenario.environment, process), np.ones(self.grid.n_cells)
        if effect.field:
            named = {"sst": self.sst(self.month), "mean_sst": self.inputs.sst.mean(axis=0)}
            field = named[effect.field] if effect.field in named else self.inputs.fields[process][self.month]
            linear = 1 + effect.slope * (field - effect.reference)
            multiplier *= np.interp(field, effect.values, effect.multipliers) if effect.values else linear
        if effect.by_zone:
            multiplier *= [effect.by_zone[zone] for zone in self.grid.zone]
        return multiplier * (1 + effect.trend_per_year * self.years_since(effect.trend_from_year, self.month))

    def lengths(self, school):
        """By sex and length: a mix of the two tabled ages that are nearest to the school's growth age."""
        tabled = self.sizes.age_months - self.sizes.age_months[0]
        above = min(np.searchsorted(tabled, school.growth_age, "right"), len(tabled) - 1)
        share = min((school.growth_age - tabled[above - 1]) / (tabled[above] - tabled[above - 1]), 1)
        return (1 - share) * self.sizes.length_given_age[:, above - 1] + share * self.sizes.length_given_age[:, above]

    def tonnes(self, school):
        """Of one fish by sex: in all, and mature."""
        kg = self.lengths(school) * self.life.weight_at_length_kg
        mature = share_mature(self.scenario.maturity, self.life.age_months[[school.age]], self.life.length_cm)
        return kg.sum(axis=1) / 1000, (kg * mature).sum(axis=1) / 1000

    def selectivity(self):
        year, curves = self.scenario.time.first_year + self.month // 12, []
        for fishery in self.scenario.fisheries.values():
            curve = fishery.selectivity
            for period in fishery.selectivity_periods:
                curve = period.selectivity if year >= period.from_year else curve
            length_cm = np.maximum(self.life.length_cm - fishery.selectivity_cm_per_year * (self.month // 12), 1e-6)
            curves.append(selectivity_curve(curve, length_cm) * (self.life.length_cm >= fishery.smallest_cm))
        return np.array(curves)

    def step(self):
        self.now = {name: self.multiplier(name) for name in ("growth", "mortality", "recruitment", "habitat")}
        habitat = self.now["habitat"] * (1 if self.inputs.habitat is None else self.inputs.habitat)
        self.habitat = habitat / habitat.mean() if self.scenario.environment.habitat.is_on else habitat
        start = sum(school.numbers.sum() for school in self.schools)
        key = int(self.random("movement").integers(2**64, dtype=np.uint64))
        for school in self.schools:
            self.move(school, splitmix64(key, school.age * self.grid.n_cells + school.birth_cell))
        older = len(self.schools)
        recruits, spread = self.spawn(), self.scenario.growth.vigour_sd
        vigour = np.exp(self.random("vigour").normal(0, spread, self.grid.n_cells) - spread**2 / 2)
        for school in self.schools[older:]:
            school.vigour = vigour[school.birth_cell]

        tonnes = sum(np.ravel([one.numbers, one.unfished] @ np.transpose(self.tonnes(one))) for one in self.schools)
        numbers, unfished = np.zeros((2, 2, self.life.n_ages))
        for school in self.schools:
            numbers[:, school.age] += school.numbers
            unfished[:, school.age] += school.unfished
        catch, at_age, natural_deaths = self.exploit()

        for school in self.schools:
            school.age += 1
            school.growth_age += school.vigour * self.now["growth"][self.cell(school.lat, school.lon)]
        aged_out = sum(school.numbers.sum() for school in self.schools if school.age == self.life.n_ages)
        self.schools = [school for school in self.schools if school.age < self.life.n_ages]
        self.month += 1
        survivors = sum(school.numbers.sum() for school in self.schools)
        return Month(start, recruits, numbers, unfished, catch, at_age, natural_deaths, aged_out, survivors, tonnes)

    def move(self, school, bits):
        rule = self.scenario.movement
        self.leg(school, bits, 1, self.chance_of_west)
        for _ in range(9 * (bits >> 16 & 0xFFFFFFFF < rule.journey_chance * 2**32)):
            self.leg(school, bits := splitmix64(bits, 0), rule.journey_stretch / 3, lambda _: 0.5)

    def leg(self, school, bits, stretch, chance_of_west):
        rule, sst = self.scenario.movement, self.sst(self.month)
        origin = self.cell(school.lat, school.lon)
        length = self.life.mean_length_cm[:, school.age].mean()
        daily = stretch * rule.top_speed_km_per_day * (1 - math.exp(-rule.speed_rate_per_cm * length)) / 2  # eq. 17

        push_north, push_east = self.steering(origin, daily * math.sqrt(DAYS))

        def displacement(p, push, sixteen_bits):  # eq. 18, with p the chance of a day's travel south or west
            mean, sd = push - DAYS * daily * (2 * p - 1), math.sqrt(4 * DAYS * daily**2 * p * (1 - p))
            return min(max(mean + sd * normal_deviate(sixteen_bits), -rule.longest_step_km), rule.longest_step_km)

        north_km = displacement(0.5, push_north, bits >> 48)
        east_km = displacement(chance_of_west(origin), push_east, bits & 0xFFFF)

        target = self.bounce(school.lat, north_km / KM_PER_DEGREE, self.grid.lat[origin], lambda lat: (lat, school.lon))
        gradient, lat = 1.0, self.grid.lat[origin]
        while self.cell(lat, school.lon) != self.cell(target, school.lon):
            lat += math.copysign(self.size, target - school.lat)
            gradient = min(gradient, self.gradient(sst[origin], sst[self.cell(lat, school.lon)]))
        east_km += math.copysign((1 - gradient) * abs(target - school.lat) * KM_PER_DEGREE, east_km)
        school.lat += gradient * (target - school.lat)

        strip = self.size / 64  # the width of a degree is taken at the middle of a thin strip of latitude
        middle = self.grid.lat_south + (math.floor((school.lat - self.grid.lat_south) / strip) + 0.5) * strip
        east = east_km / (KM_PER_DEGREE * math.cos(math.radians(middle)))
        school.lon = self.bounce(school.lon, east, self.grid.lon[origin], lambda lon: (school.lat, lon))

    def steering(self, cell, sd_km):
        """The mean step north and east: the drift, and half the variance up the slope of log habitat."""
        rule, lat, lon, push = self.scenario.movement, self.grid.lat[cell], self.grid.lon[cell], np.zeros(2)
        if rule.drift:
            here = unit_vector(lat, lon)
            distances = [6371 * math.acos(min(here @ unit_vector(*row[:2]), 1)) for row in rule.drift]
            weights = [math.exp(-((km / rule.drift_range_km) ** 2) / 2) for km in distances]
            longest = self.life.mean_length_cm.mean(axis=0).max()
            fastest = rule.top_speed_km_per_day * (1 - math.exp(-rule.speed_rate_per_cm * longest)) / 2
            push += np.average([row[2:] for row in rule.drift], axis=0, weights=weights) * sd_km / fastest / DAYS**0.5
        if np.ptp(self.habitat):
            for axis, (north, east) in enumerate([(self.size, 0), (0, self.size)]):
                km = KM_PER_DEGREE * (north + east * math.cos(math.radians(lat)))
                slopes = [
                    side * math.log(self.habitat[other] / self.habitat[cell]) / km
                    for side in (-1, 1)
                    if (other := self.cell(lat + side * north, lon + side * east)) is not None
                ]
                push[axis] += sd_km**2 / 2 * sum(slopes) / max(len(slopes), 1)
        return push

    def bounce(self, position, distance, centre, point):
        """Travels along one axis from cell to cell, and turns back at each coast."""
        direction, left = math.copysign(1, distance), abs(distance)
        while True:
            blocked = self.cell(*point(centre + direction * self.size)) is None
            edge = centre + direction * self.size * (0.5 - 1e-9 * blocked)
            if left <= abs(edge - position):
                return position + direction * left
            position, left = edge, left - abs(edge - position)
            if blocked:
                direction = -direction
            else:
                centre += direction * self.size

    def chance_of_west(self, cell):  # eq. 19
        rule, soi = self.scenario.movement, self.inputs.soi[self.month]
        if abs(self.grid.lat[cell]) <= rule.soi_band_degrees:
            if soi < 0 and self.grid.lon[cell] < rule.soi_longitude:
                return 0.5 - rule.soi_push * soi / min(self.inputs.soi)
            if soi > 0 and self.grid.lon[cell] >= rule.soi_longitude:
                return 0.5 + rule.soi_push * soi / max(self.inputs.soi)
        return 0.5

    def gradient(self, here, there):  # eq. 20
        rule = self.scenario.movement
        if here < there or (here > rule.warm_celsius and there > rule.warm_celsius):
            return 1.0
        return 0.0 if here - there > rule.barrier_celsius else 1 - (here - there) / rule.barrier_celsius

    def spawn(self):  # eq. 14-15
        spawners = np.zeros((self.grid.n_cells, 2))
        for school in self.schools:
            tonnes = self.tonnes(school)[1]
            spawners[self.cell(school.lat, school.lon)] += [school.numbers @ tonnes, school.unfished @ tonnes]

        rule, where, total = self.scenario.recruitment, self.scenario.spawning, 0.0
        sst, last_sst = self.sst(self.month), self.sst(self.month - 1 if self.month else 11)
        ocean, zones = self.shared("ocean", rule.ocean_sd, 1), self.shared("zone", rule.zone_sd, self.grid.n_zones)
        habitat = self.habitat
        if rule.curve == "stock":
            fit = (abs(self.grid.lat) <= where.band_degrees) | (sst > np.maximum(where.sst_celsius, last_sst))
            return self.spawn_as_one(spawners.sum(axis=0), fit, habitat, ocean[0], zones)
        for cell, (lat, lon) in enumerate(zip(self.grid.lat, self.grid.lon, strict=True)):
            noise = math.exp(self.random("recruitment").normal(0, rule.sd) - rule.sd**2 / 2)
            noise *= ocean[0] * zones[self.grid.zone[cell]] * habitat[cell] * self.now["recruitment"][cell]
            is_fit = abs(lat) <= where.band_degrees or sst[cell] > max(where.sst_celsius, last_sst[cell])
            if is_fit and spawners[cell, 1] > 0:
                fished, unfished = (
                    rule.ceiling_fish * spawners[cell] * noise / (rule.half_saturation_tonnes + spawners[cell])
                )
                self.schools.append(School(cell, 0, lat, lon, np.full(2, fished / 2), np.full(2, unfished / 2)))
                total += fished
        return total

    def spawn_as_one(self, spawners, fit, habitat, ocean, zones):
        rule, grid, sst = self.scenario.recruitment, self.grid, self.sst(self.month)
        recruits = rule.ceiling_fish * spawners / (rule.half_saturation_tonnes + spawners)
        recruits *= 4 * rule.quarter_shares[self.month % 12 // 3] / sum(rule.quarter_shares)
        shares = np.array(rule.zone_shares) / sum(rule.zone_shares)
        if rule.deviations == "given":
            shares = shares * self.inputs.recruitment[self.month]
        else:
            shares = ocean * shares * zones / (shares @ zones)
        total = 0.0
        luck = np.exp(self.random("recruitment").normal(0, rule.sd, grid.n_cells))
        for zone, share in enumerate(shares):
            cells = [cell for cell in range(grid.n_cells) if grid.zone[cell] == zone]
            warmest = [cell for cell in cells if sst[cell] >= sst[cells].max() - 2]
            cells = [cell for cell in cells if fit[cell]] or warmest
            room = (habitat * grid.area_km2 * self.now["recruitment"])[cells]
            share, room = share * room.sum() / (habitat * grid.area_km2)[cells].sum(), room * luck[cells]
            total += recruits[0] * share
            for cell, part in zip(cells, share * room / room.sum(), strict=True):
                fished, unfished = (np.full(2, part * stock / 2) for stock in recruits)
                self.schools.append(School(cell, 0, grid.lat[cell], grid.lon[cell], fished, unfished))
        return total

    def take_quotas(self, fully_selected, selectivity):
        """Finds each quota's F in turn, until none changes."""
        life, effort, quotas = self.life, self.inputs.effort, self.inputs.quotas
        at_length = np.zeros((self.grid.n_cells, *life.mortality_per_month.shape))
        for school in self.schools:
            at_length[self.cell(school.lat, school.lon)] += school.numbers[:, None] * self.lengths(school)

        def excess(scale, quota):
            own, fishery = quotas.of_entry == quota, quotas.fishery[quota]
            cells, highest = effort.cell[own], self.scenario.fishing.highest_f_per_month
            fully_selected[cells, fishery] = np.minimum(scale * effort.amount[own] * self.pull[cells, fishery], highest)
            natural = life.mortality_per_month * self.now["mortality"][cells, None, None]
            total = (fully_selected[cells] @ selectivity)[:, None] + natural
            fishing = fully_selected[cells, fishery, None, None] * selectivity[fishery]
            fish = (at_length[cells] * fishing / total * (1 - np.exp(-total))).sum(axis=(0, 1))
            in_fish = list(self.scenario.fisheries.values())[fishery].driven_by == "fish"
            return fish @ (np.ones(len(fish)) if in_fish else life.weight_at_length_kg / 1000) - quotas.amount[quota]

        before = None
        while before is None or not np.allclose(before, fully_selected, rtol=1e-10, atol=0):
            before = fully_selected.copy()
            for quota in np.flatnonzero(quotas.month == self.month):
                if excess(1e9, quota) > 0:
                    excess(brentq(excess, 0, 1e9, args=(quota,), xtol=1e-16, maxiter=500), quota)

    def shared(self, name, sd, count):
        rule = self.scenario.recruitment
        if self.month % rule.deviation_months == 0:
            fresh, memory = self.random(f"{name} recruitment").standard_normal(count), rule.autocorrelation
            last = self.deviations.get(name)
            self.deviations[name] = fresh if last is None else memory * last + math.sqrt(1 - memory**2) * fresh
        return np.exp(sd * self.deviations[name] - sd**2 / 2)

    def catchability(self, name, fishery):  # eq. 22
        swing, sd = self.scenario.fishing.season_amplitude, fishery.catchability_sd
        northern = np.interp(self.month % 12 + 1, [0, 6, 12], [1 - swing, 1 + swing, 1 - swing])
        season = {"none": 1, "north": northern, "south": 2 - northern}[fishery.season]
        noise = math.exp(self.random(f"catchability of {name}").normal(0, sd) - sd**2 / 2)
        year, walked = self.scenario.time.first_year + self.month // 12, self.deviations.get(f"walk {name}", 0)
        if self.month and self.month % 12 == 0:
            walked += self.random(f"catchability walk of {name}").normal(0, fishery.catchability_walk_sd)
        self.deviations[f"walk {name}"] = walked
        noise *= math.exp(walked) * [1, *(value for first, value in fishery.catchability_periods if year >= first)][-1]
        return fishery.catchability * (1 + fishery.trend_per_year) ** (self.month / 12) * season * noise

    def exploit(self):  # eq. 23-28
        life, effort, selectivity = self.life, self.inputs.effort, self.selectivity()
        catchability = [self.catchability(*item) for item in self.scenario.fisheries.items()]
        fully_selected = np.zeros((self.grid.n_cells, len(catchability)))
        for entry in np.flatnonzero(effort.month == self.month):
            amount = effort.amount[entry] * self.scenario.fishing.effort_multiplier
            fully_selected[effort.cell[entry], effort.fishery[entry]] = catchability[effort.fishery[entry]] * amount

        strengths = [fishery.follows_catch_rates for fishery in self.scenario.fisheries.values()]
        self.pull, tonnes = np.maximum(self.appeal, 0.05) ** strengths, np.zeros(fully_selected.shape)
        for column, pull in zip(fully_selected.T, self.pull.T, strict=True):
            if column.any():
                column *= pull / np.average(pull, weights=column)
        if self.inputs.quotas:
            self.take_quotas(fully_selected, selectivity)
        catch, natural_deaths = np.zeros(life.selectivity.shape), 0.0
        at_age = np.zeros((len(catchability), 2, life.n_ages))
        for school in self.schools:
            cell, lengths = self.cell(school.lat, school.lon), self.lengths(school)
            by_fishery = fully_selected[cell, :, None] * selectivity
            for sex in (0, 1):
                natural = life.mortality_per_month[sex] * self.now["mortality"][cell]
                total = by_fishery.sum(axis=0) + natural
                at_length = school.numbers[sex] * lengths[sex]
                deaths = at_length * (1 - np.exp(-total))
                catch += by_fishery / total * deaths
                tonnes[cell] += by_fishery / total * deaths @ life.weight_at_length_kg
                at_age[:, sex, school.age] += (by_fishery / total * deaths).sum(axis=1)
                natural_deaths += (natural / total * deaths).sum()
                school.numbers[sex] = (at_length * np.exp(-total)).sum()
                school.unfished[sex] *= (lengths[sex] * np.exp(-natural)).sum()
        paid = np.ones(tonnes.shape)
        for cell, fishery in zip(*np.nonzero(fully_selected * tonnes.any(axis=0)), strict=True):
            usual = tonnes[:, fishery].sum() / fully_selected[:, fishery].sum()
            paid[cell, fishery] = tonnes[cell, fishery] / fully_selected[cell, fishery] / usual
        self.appeal = (self.appeal + paid) / 2
        return catch, at_age, natural_deaths


def largest_differences(state, reference, months):
    """Steps the reference through months that the product has run, and compares them, relative to each value."""
    records, life = state.records, state.model.life
    accounts = [reference.step() for _ in range(months)]
    catch = np.array([month.catch_at_length for month in accounts])
    at_age = np.array([month.catch_at_age for month in accounts])
    twin = records.zone_unfished_recruits.sum(axis=1)[:, None, :] * life.unfished_per_recruit
    tonnes = np.column_stack([one.sum(axis=1) for one in zone_tonnes(state).values()])
    pairs = {
        "numbers": (records.numbers[:months], [month.numbers for month in accounts]),
        "tonnes": (tonnes[: months // 3], [month.tonnes for month in accounts[::3]]),
        "catch at length": (
            records.catch_at_length[: months // 3],
            catch.reshape(-1, 3, *catch.shape[1:]).sum(1),
        ),
        "catch at age": (records.catch_at_age[: months // 3], at_age.reshape(-1, 3, *at_age.shape[1:]).sum(1)),
        "natural deaths": (records.natural_deaths[:months], [month.natural_deaths for month in accounts]),
    }
    if not state.model.scenario.schools_differ:
        pairs["twin"] = twin[: months // 3], [month.unfished for month in accounts[::3]]
    return {name: np.max(abs(fast - plain) / np.maximum(plain, 1e-12)) for name, (fast, plain) in pairs.items()}
