"""The commissions' files of effort. Every row here is made up."""

import zipfile

import numpy as np
import pytest

from schoolsim import InputError, load_scenario
from schoolsim.models.schools.inputs.fishing.effort import load_effort
from schoolsim.models.schools.inputs.grid.cells import Grid

row, column = np.indices((8, 72)).reshape(2, -1)
BAND = Grid(-20.0, 0.0, 5.0, row, column, 0 * row)
IATTC = "Year,Month,Flag,LatC5,LonC5,Hooks,YFTn"
IOTC = "Fleet,Gear,Year,MonthStart,MonthEnd,iGrid,Grid,Effort,EffortUnits"
RAW = "YEAR,MONTH_START,MONTH_END,FISHING_GROUND_CODE,FLEET_CODE,GEAR_CODE,SCHOOL_TYPE_CODE,EFFORT,EFFORT_UNIT_CODE"
ICCAT = "GearCode,YearC,TimePeriodID,SquareTypeCode,QuadID,Lat,Lon,Eff1,Eff1Type,Eff2,Eff2Type,DSetTypeID,CatchUnit"


@pytest.fixture
def read(tmp_path):
    def effort(*files, gear="longline", name="e", **fishery):
        paths = [tmp_path / f"{name}{number}.csv" for number in range(len(files))]
        for path, lines in zip(paths, files, strict=True):
            path.write_text("\n".join(lines))
        return effort_of(paths, gear, **fishery)

    return effort


def effort_of(paths, gear="longline", **fishery):
    settings = {"time.first_year": 2000, "time.last_year": 2000, "inputs.effort": paths}
    found = load_effort(load_scenario("wcpo-1", settings | {"fisheries.LL": {"gear": gear} | fishery}), BAND)
    one = found.effort
    places = zip(one.month + 1, BAND.lat[one.cell], (BAND.lon[one.cell] + 180) % 360 - 180, strict=True)
    return dict(zip(places, one.amount.round(6), strict=True)), " ".join(found.notes)


def test_iattc_gives_centres_and_its_fleets_are_added(read):
    found, _ = read([IATTC, "2000,1,A,2.5,-92.5,4000,1", "2000,1,B,2.5,-92.5,1000,1", "2000,2,A,-2.5,-87.5,300,1"])
    assert found == {(1, 2.5, -92.5): 50, (2, -2.5, -87.5): 3}
    sets = ["Year,Month,SetType,LatC1,LonC1,NumSets", "2000,3,OBJ,-0.5,-95.5,4", "2000,3,DEL,-0.5,-95.5,9"]
    assert read(sets, gear="purse_seine", set_types=["fad"])[0] == {(3, -2.5, -97.5): 4}
    by_flag = ["Year,Month,Flag,LatC1,LonC1,NumSets", "2000,3,A,0.5,-94.5,4"]
    assert read(by_flag, gear="pole_and_line", name="PublicLPTuna")[0] == {(3, 2.5, -92.5): 4}
    with pytest.raises(InputError, match="tells its gear"):
        read(by_flag, gear="purse_seine")


def test_iotc_codes_give_size_quadrant_and_the_corner_nearest_the_origin(read):
    rows = [
        "A,LL,2000,1,1,0,6205060,5200,HOOKS",
        "A,ELL,2000,4,5,0,1100070,800,HOOKS",
        "A,LL,2000,7,7,0,REDSEA,100,HOOKS",
    ]
    found, notes = read([IOTC, *rows, "A,GILL,2000,1,1,0,6205060,3,TRIPS", "A,LL,1980,1,1,0,6205060,3,TRIPS"])
    assert found == {(1, -7.5, 62.5): 52} | {(month, 2.5, lon): 2 for month in (4, 5) for lon in (72.5, 77.5)}
    assert all(words in notes for words in ("1 row of areas that are no square", "longer periods", "other gears"))


def test_one_stratum_in_several_units_counts_once(read):
    rows = ["2000,1,1,5200060,A,PS,LS,24,FHOURS", "2000,1,1,5200060,A,PS,LS,5,SETS", "2000,1,1,5200060,A,PS,LS,3,FDAYS"]
    assert read([RAW, *rows, "2000,1,1,5200060,B,PS,LS,6,FHOURS"], gear="purse_seine")[0] == {(1, -2.5, 62.5): 3.5}


def test_iccat_gives_quadrants_quarters_a_second_effort_and_catches_twice(read):
    rows = [
        *(f"LLHB,2000,2,5x5,3,5,20,7,D.FISH,900,NO.HOOKS,nw,{unit}" for unit in ("kg", "nr")),
        "LL,2000,14,1x1,4,0,0,600,NO.HOOKS,NULL,NULL,n-,nr",
        "LL,2000,12,5x5,2,0,5,100,NO.HOOKS,,,-w,kg",
    ]
    found, _ = read([ICCAT, *rows])
    assert found == {(2, -7.5, -22.5): 9, (12, -2.5, 7.5): 1} | {(month, 2.5, -2.5): 2 for month in (4, 5, 6)}


def test_iccats_effort_by_school_is_counted_once_and_split_by_its_hours(read):
    header = "StrataID,GearCode,YearC,TimePeriodID,GeoStrataCode,QuadID,Lat,Lon,FishMode,"
    header += ",".join(f"Eff{number},Eff{number}Type" for number in (1, 2, 3))
    rows = [f"8,PS,2000,1,1x1,1,0,1,{mode},48,FISH.HOUR,3,Hours.FAD,1,Hours.FSC" for mode in ("FAD", "FSC")]
    for set_types, days in ((["fad"], 3), ([], 4)):
        assert read([header, *rows], gear="purse_seine", set_types=set_types)[0] == {(1, 2.5, 2.5): days}


def test_a_unit_that_cannot_be_converted_is_an_error_unless_it_is_rare(read):
    hooks, trips = "A,LL,2000,1,1,0,6205060,100,HOOKS", "A,LL,2000,1,1,0,6205060,3,TRIPS"
    with pytest.raises(InputError, match=r"line 3: 50.0% .* only TRIPS, which cannot be turned into hooks"):
        read([IOTC, hooks, trips])
    found, notes = read([IOTC, *[hooks] * 39, trips])
    assert found == {(1, -7.5, 62.5): 39} and "2.5%" in notes


def test_what_two_commissions_both_give_counts_once_and_one_commissions_twins_are_refused(read):
    wcpfc = ["YY,MM,LAT5,LON5,HHOOKS", *(f"2000,{month},00N,140W,{7 * (month == 1)}" for month in range(1, 13))]
    iattc = [IATTC, "2000,1,A,2.5,-137.5,900,1", "2000,2,A,2.5,-137.5,300,1"]
    assert read(wcpfc, iattc)[0] == {(1, 2.5, -137.5): 7, (2, 2.5, -137.5): 3}
    with pytest.raises(InputError, match="do not overlap"):
        read(iattc, iattc[:2])


def test_a_published_zip_gives_its_table_of_effort(tmp_path):
    with zipfile.ZipFile(tmp_path / "w.zip", "w") as archive:
        archive.writestr("WCPFC_L_Coverage.csv", "yy,hks_all\n2000,1\n")
        rows = (f"2000,{month},01S,142E,{month == 1:d}" for month in range(1, 13))
        archive.writestr("WCPFC_L.csv", "\n".join(["YY,mm,LAT1,LON1,HHOOKS", *rows]))
    assert effort_of([tmp_path / "w.zip"])[0] == {(1, -2.5, 142.5): 1}
