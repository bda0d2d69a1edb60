"""Distances on the globe."""

import numpy as np

from schoolsim.arrays import Floats

KM_PER_DEGREE = 6371.0 * np.pi / 180


def great_circle_km(lat: Floats, lon: Floats, to_lat: Floats, to_lon: Floats) -> Floats:
    """By the haversine formula."""
    start, end, east = np.radians(lat), np.radians(to_lat), np.radians(to_lon - lon)
    haversine = np.sin((end - start) / 2) ** 2 + np.cos(start) * np.cos(end) * np.sin(east / 2) ** 2
    return KM_PER_DEGREE * np.degrees(2 * np.arcsin(np.sqrt(np.minimum(haversine, 1))))
