#!/usr/bin/env python
"""The atheris harness of `targets.exchange_file`. Given a file, it replays that one input."""

import sys

import atheris

with atheris.instrument_imports(include=["kb"]):
    import targets

atheris.Setup(sys.argv, targets.exchange_file)
atheris.Fuzz()
