import numpy as np
import pytest

F_MSY, F_SPR, F_BTGT = 0.107736, 0.0806619, 0.0724557


def test_skipjack(skipjack):
    benchmarks = skipjack.benchmarks
    assert (benchmarks.msy, benchmarks.sb_msy, benchmarks.years) == (562_208, 599_951, (2019, 2019))
    assert benchmarks.f_over_f_msy[0] == pytest.approx(0.00522731)
    assert benchmarks.caveats == ["its F is the mean of ages 1-6, and ours is catch over biomass"]


def test_quarters_as_years(example):
    benchmarks = example.read().benchmarks
    assert (benchmarks.msy, benchmarks.years, benchmarks.caveats) == (4 * 128_065, (1994, 1994), [])
    assert benchmarks.f_over_f_msy[-1] == pytest.approx(np.mean([0.0568738, 0.0589783, 0.0571498, 0.0563085]) / F_MSY)
    rates = example.table("EXPLOITATION", "Yr")
    recent = rates.matrix(["LL1", "PS1", "LL2", "PS2"])[np.isin(rates.numbers("Yr"), (57, 58, 59, 60))]
    assert benchmarks.f_multiplier == pytest.approx(0.626578 / recent.sum(axis=1).mean())


@pytest.mark.parametrize(
    ("basis", "reported"),
    [
        ("(F)/(Fmsy);_with_F=Exploit(bio)", lambda f: f / F_MSY),
        ("(F)/(F40%SPR);_with_F=Exploit(bio)", lambda f: f / F_SPR),
        ("(F)/(F_at_B40%);_with_F=Exploit(bio)", lambda f: f / F_BTGT),
        ("(F)/(Fmsy);_with_F=Exploit(bio);log", lambda f: np.log(f / F_MSY)),
    ],
)
def test_any_scaling_of_f_gives_the_same(example, basis, reported):
    wanted = example.read().benchmarks.f_over_f_msy
    example.replace(r"^(F_\d+) (\S+)", lambda found: f"{found[1]} {reported(float(found[2]))}")
    example.replace("^F_std_report_basis:.*", f"F_std_report_basis: {basis}")
    assert example.read().benchmarks.f_over_f_msy == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("forecast", "years"),
    [
        ("1 2 .4 .4 0 0 0 0 41 48 0 0 0 0 1 0", (1990, 1991)),
        ("3 2 .4 .4 .5 0 0 0 0 -999 -4 0 0 0 0 1 0", (1980, 1993)),
        ("1 5 1 1 0 1 1 -9999 0 0 0 .4 .4 0 0 0 0 41 48 0 0 0 0 1 0", (1990, 1991)),
        ("1 2 .4 .4 0 0 0 0 41 48 0 0 0 0 2 1 3 0.2 0 0 -11 -4 0 0", (1992, 1993)),
        ("1 2 .4 .4 0 0 0 0 41 48 0 0 0 0 2 1 3 0.2 -12345 10 1 0 0 11 1 -7 0 -9999 0 0 0", (1993, 1994)),
        ("damaged", (1994, 1994)),
    ],
)
def test_the_years_of_the_mix_of_fleets(example, forecast, years):
    (example.folder / "forecast.ss").write_text(forecast)
    assert example.read().benchmarks.years == years


@pytest.mark.parametrize(
    ("pattern", "new", "words"),
    [
        ("^MSY_basis:.*", "MSY_basis:_set_Fmsy=Fspr", "only a proxy"),
        ("^3 # SR_Function", "2 # SR_Function", "not Beverton-Holt's"),
        ("BioSmry_age:_0", "BioSmry_age:_4", "biomass from age 4"),
        (r"F=Exploit\(bio\)", "F=sum(full_Fs)", "sum of the fleets'"),
        (r"F=Exploit\(bio\)", "F=Exploit(bio);multi:3", "running mean over 3"),
        ("^SPRloop ", "Absent ", "taken as Fmsy over F"),
    ],
)
def test_caveats(example, pattern, new, words):
    (caveat,) = example.replace(pattern, new).read().benchmarks.caveats
    assert words in caveat


def test_a_fit_without_benchmarks(example):
    benchmarks = example.replace(r"^(SSB_MSY|Dead_Catch_MSY) \S+", r"\1 0").read().benchmarks
    assert np.isnan([benchmarks.msy, benchmarks.sb_msy, benchmarks.f_multiplier, *benchmarks.f_over_f_msy]).all()
