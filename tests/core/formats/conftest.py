import re
import shutil
import subprocess

import pytest


@pytest.fixture
def ngspice(require, tmp_path):
    require(shutil.which("ngspice"), "ngspice is not installed")

    def run(netlist):
        done = subprocess.run(
            ["ngspice", "-b", netlist], cwd=tmp_path, capture_output=True, timeout=120
        )
        log = (done.stdout + done.stderr).decode(errors="replace")
        assert done.returncode == 0 and not re.search("warning|error|singular", log, re.I), log
        return log

    return run
