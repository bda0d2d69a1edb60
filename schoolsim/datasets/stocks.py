"""Stocks whose catches are reported apart are exported and assessed apart."""

import hashlib
import re

import xarray as xr


def each_stock(observed: xr.Dataset) -> list[xr.Dataset]:
    """One-stock data for each stock, with its name as the coordinate ``stock``; or else the data as they are."""
    if "stock" not in observed["catch"].dims:
        return [observed]
    return [observed.isel(stock=place) for place in range(observed.sizes["stock"])]


def stock_name(observed: xr.Dataset) -> str:
    """Empty unless these data are one of several stocks'."""
    return str(observed["stock"].item()) if "stock" in observed.coords and "stock" not in observed.dims else ""


def as_word(name: str) -> str:
    """Fit to name a folder on any system. A name that had to change gets a mark that keeps it apart from others."""
    word = re.sub(r"[^a-z0-9_-]+", "_", name.lower())[:40]
    is_device = re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", word)  # on Windows
    return name if word == name and not is_device else f"{word}-{hashlib.sha256(name.encode()).hexdigest()[:6]}"


def subfolder(observed: xr.Dataset) -> str:
    """What goes before the names of these data's files: 'bigeye/', or nothing."""
    return f"{as_word(name)}/" if (name := stock_name(observed)) else ""


def as_one_stock(observed: xr.Dataset) -> xr.Dataset:
    """Where stocks are reported mixed, a one-stock model is told the mean of their biology."""
    told = [name for name, one in observed.items() if str(name).startswith("told_") and "stock" in one.dims]
    return observed.assign({name: observed[name].mean("stock") for name in told}) if told else observed
