"""A small fitted MFCL run of one region, made by the plain equations: a longline, a purse seine and an index."""

from types import SimpleNamespace

import numpy as np

YEARS, FIRST_YEAR = 12, 2000


def write_run(
    folder, per_year=4, first_month=1, frq=True, transposed=False, missing=slice(0), second_block=None, tags=False
):
    """Gives the true catches by (fishery, quarter), and the index. Records are in the second month of each quarter."""
    steps, ages, each = YEARS * per_year, 6 * per_year, 4 // per_year

    def length(age):
        return 150 * (1 - np.exp(-0.45 * (age / per_year + 0.7)))

    def weight(age):
        return 2e-5 * length(age) ** 3 * (1 + 3 * 0.08**2)

    age, random = np.arange(ages), np.random.default_rng(1)
    mortality, maturity = np.full(ages, 0.8 / per_year), np.clip(age / per_year - 1, 0, 1)
    flat, dome, later = (
        np.clip(age / per_year / 2, 0.01, 1),
        *(np.exp(-((age / per_year - top) ** 2)) for top in (0.5, 2)),
    )
    is_later = np.arange(steps) // per_year + FIRST_YEAR >= (second_block or 9999)
    selectivity = np.array(
        [np.tile(flat, (steps, 1)), np.where(is_later[:, None], later, dome), np.tile(flat, (steps, 1))]
    )
    rates = np.linspace(0.2, 1, 4 * YEARS) * [0.04 * np.resize([0.5, 2, 1, 0.5], 4 * YEARS), np.full(4 * YEARS, 0.05)]
    fish = 1e6 / per_year * np.exp(-mortality * age)
    fish[-1] /= 1 - np.exp(-mortality[0])
    numbers, fishing, catch, tonnes = (
        np.zeros((steps, ages)),
        np.zeros((steps, ages)),
        np.zeros((2, 4 * YEARS)),
        np.zeros(steps),
    )
    for quarter in range(4 * YEARS):
        step, part = divmod(quarter, each)
        numbers[step] = numbers[step] if part else fish
        own = rates[:, quarter, None] * selectivity[:2, step]
        total = own.sum(axis=0) + mortality / each
        caught, kg = own / total * fish * (1 - np.exp(-total)), weight(np.minimum(age + part / each + 1 / 12, ages - 1))
        catch[:, quarter] = caught[0].sum(), caught[1] @ kg / 1000
        fishing[step] += own.sum(axis=0)
        tonnes[step] += caught.sum(axis=0) @ kg / 1000
        fish = fish * np.exp(-total)
        if part == each - 1:
            fish = np.array([1e6 / per_year * random.lognormal(0, 0.2), *fish[:-2], fish[-2:].sum()])
    biomass, spawners = numbers @ weight(age) / 1000, numbers @ (maturity * weight(age)) / 1000
    exploitable = (selectivity * numbers) @ weight(age) / 1000
    in_units = np.array(
        [(selectivity[0] * numbers).sum(axis=1), exploitable[1], (selectivity[2] * numbers).sum(axis=1)]
    )
    errors = random.normal(0, 0.25, 4 * YEARS)
    index = np.repeat(in_units[2] / in_units[2].mean(), each) * np.exp(errors)
    year, month = np.divmod(12 * FIRST_YEAR + 3 * np.arange(4 * YEARS) + 1 - (13 - first_month) % 12, 12)
    predicted = np.vstack([catch, np.ones(4 * YEARS)])
    observed, ones = predicted.copy(), np.ones((2, 4 * YEARS))
    observed[1, missing] = 0
    layout = "(across) and year (down)" if transposed else "(down) and by year-season (across)"
    report = {
        "Number of time periods": steps,
        "Year 1": FIRST_YEAR,
        "Number of regions": 1,
        "Number of age classes": ages,
        "Number of recruitments per year": per_year,
        "Number of fisheries": 3,
        "Fishery selectivity time-blocks": [1, 1 + bool(second_block), 1],
        "Number of realizations per fishery": [4 * YEARS] * 3,
        "Region for each fishery": [1, 1, 1],
        "Time of each realization by fishery (down)": [year + (month + 0.5) / 12] * 3,
        "Mean lengths at age": length(age),
        "SD of length at age": 0.08 * length(age),
        "Mean weights at age": weight(age),
        "Natural mortality at age": mortality,
        "Selectivity by age class (across) and fishery (down)": [flat, dome, *[later] * bool(second_block), flat],
        "Catchability by realization (across) by fishery (down)": np.ones((3, 4 * YEARS)),
        "Catchability+effort dev. by realization (across) by fishery (down)": [*ones, np.exp(errors)],
        "Fishing mortality by age class (across), year (down) and region (block)": fishing,
        "Population Number by age (across), year (down) and region": numbers,
        f"Exploitable population biomass by fishery {layout}": exploitable.T if transposed else exploitable,
        f"Exploitable population in same units as catch by fishery {layout}": in_units.T if transposed else in_units,
        "Total biomass": biomass,
        "Adult biomass": spawners,
        "Observed catch by fishery (down) and time (across)": observed,
        "Predicted catch by fishery (down) and time (across)": predicted,
        "Observed CPUE by fishery (down) and time (across)": [*ones, index],
        "Predicted CPUE by fishery (down) and time (across)": [*ones, index],
        "Aggregate F": tonnes / biomass,
    }
    par = {"percent maturity": maturity, "fish flags": np.zeros((3, 100))}
    if tags:
        par["tag fish rep"] = [[0.5, 0.8, 0], [0.5, 0.1, 0], [0.5, 0.1, 0]]
        report["Observed tag returns by time period (across) by fishery (down)"] = [80, 1]
        (folder / "sim.tag").write_text("2 50 1 2\n1 1\n1 2005 2\n1000\n50 2 2005 5 80\n1 2006 2\n100\n50 2 2006 5 1\n")
    for name, tables in (("plot-01.par.rep", report), ("01.par", par)):
        (folder / name).write_text("".join(f"# {label}\n{_rows(values)}" for label, values in tables.items()))
    (folder / "labels.tmp").write_text("1. LL\n2. PS\n3. Index\n")
    if frq:
        effort, given = np.vstack([-ones, 1 / index]), np.where(observed > 0, observed, -1)
        records = [
            [year[k], month[k] + 1, 1, f + 1, given[f, k], effort[f, k], -1, -1]
            for f in range(3)
            for k in range(4 * YEARS)
        ]
        head = [
            [1, 3, 1, 2 * tags, year[0], 0, 0, per_year, first_month, 6],
            [1],
            [1] * 3,
            [0, 1, 0, *[0] * 12],
            [1] * per_year,
        ]
        head += [[1, 1], [len(records), 80, 10, 2, 1, 0, 0, 0, 0], [0, -1]]
        (folder / "sim.frq").write_text("".join(map(_rows, [*head, records])))
    return SimpleNamespace(catch=catch, index=index, index_errors=errors, later_selectivity=np.repeat(later, each))


def _rows(values):
    return "".join(" ".join(f"{value:.8g}" for value in row) + "\n" for row in np.atleast_2d(values))
