from contextlib import suppress

import psutil
import pytest

from tests.support.commands import processes


@pytest.fixture(autouse=True)
def _end_own_processes(tmp_path):
    yield
    for process in processes(tmp_path):
        with suppress(psutil.Error):
            process.kill()
