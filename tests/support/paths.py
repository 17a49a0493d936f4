from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
REAL = ROOT.parent / "shared" / "real"


def real_file(name):
    """Other people's data is read in place, and is not part of this project."""
    if not (REAL / name).exists():
        pytest.skip(f"the folder of real files is absent, so there is no {name}")
    return REAL / name
