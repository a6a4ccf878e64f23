from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Property tests repeat exactly, and a busy machine does not fail them.
settings.register_profile("seeded", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow])
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of outside data beside the checkout. A test that needs it is skipped where it is absent."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "problems").is_dir():
        pytest.skip("There is no ../shared folder beside the checkout.")
    return folder
