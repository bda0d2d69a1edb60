"""The operating models, each in a folder of its own and behind the interface of engine.py."""
