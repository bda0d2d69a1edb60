"""Typed settings: their definitions, validation, overrides and TOML form."""
