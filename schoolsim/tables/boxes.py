"""Tables of boxes of latitude and longitude."""

from schoolsim.arrays import Floats
from schoolsim.tables.positions import latitudes, longitudes
from schoolsim.tables.read import Table

BOX = ("lat_south", "lat_north", "lon_west", "lon_east")


def extents(table: Table) -> tuple[Floats, Floats, Floats, Floats]:
    """The south, north and west edges of each box, and its width."""
    south, north = latitudes(table, "lat_south"), latitudes(table, "lat_north")
    west, east = longitudes(table, "lon_west"), longitudes(table, "lon_east")
    table.refuse(north <= south, "lat_north", "is not north of lat_south. Correct one of them")
    table.refuse(east == west, "lon_east", "equals lon_west. For the whole globe give 0 and 360")
    return south, north, west, 360 - (west - east) % 360
