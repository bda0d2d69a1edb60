"""SST, SOI, effort and tag releases made from small tables of fitted coefficients, so a run needs no download.

The stand-in is generated from about 1,900 coefficients in `data/stand_in/`, fitted to 1960-2000 by
`scripts/fit_stand_in.py`. Its noise has fixed seeds, so a year is the same in every run. Outside the
fitted years, trends are held level and the ENSO record repeats. It is fitted in 40°S-40°N, 110°E-150°W. Beyond, its
SST fades over 10° into a climatology by latitude, with no currents or upwelling, and it has no effort or tags.

| Part | Model | Fitted to |
|---|---|---|
| SOI | 24 bell-shaped episodes, and monthly noise | NOAA's anomaly table |
| SST | Smooth maps of the mean, two seasonal harmonics and the response to the episodes; no trend or noise | NOAA's Reynolds analyses |
| Longline, purse seine, pole-and-line | For each set type and `wcpo-7` zone, the chance that a square is fished and its effort if so: a trend, a season and spatial kernels | WCPFC and SPC public domain data |
| Three small-scale gears | Catch stands for effort: a trend, spread by one kernel in zone 3 | Fisheries 17, 18 and 23 of SPC's 2023 yellowfin assessment |
| Tag releases | 40,000 fish in 1989-92. For each of seven `spc-9` regions, one to three bells in time and two lognormal modes of length | The Regional Tuna Tagging Project's groups in SPC's 2020 yellowfin assessment |

The small-scale kernels are assumed, as the catches have no position: 10°N 123°E (SD 4.5°) for
`philippine_small_scale`, 6°N 124°E (3.5°) for `philippine_handline` and 1°S 126°E (3.5°) for `indonesian_small_scale`.
They have no season. The catches start in 1970, and earlier years are assumed to be at the 1970 level. A gear and set
type with under 60 fished strata in a zone is left out there.

Tags are released only in 1989-92, so a run without all of those years has fewer or none, with a note. A quarter's fish
are shared equally among its months. Positions within a region are not published. The tagging vessel is assumed to have
worked where surface gears caught yellowfin in those years (longline, in a region with no such catch): each region and
month draws three cells from a kernel fitted to that catch in WCPFC's data. On another grid the same kernels are used,
and the fish of a region with no cell are dropped, with a note.
"""  # noqa: E501
