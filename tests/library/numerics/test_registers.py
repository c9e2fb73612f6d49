"""The machine code for AVX2, whose sixteen registers are the scarcest. It is read, not run or timed."""

import os
import platform
import re
import subprocess
import sys

import pytest

PRINT_ASSEMBLY = """
from coupled_mcmc.targets import logistic
for entry in logistic._log_density, logistic._gradient:
    dispatcher = entry.compiled._dispatcher
    print(dispatcher.inspect_asm(dispatcher.signatures[0]))
"""
INNERMOST_LOOP = re.compile(r"^(\.?LBB\w+):\n((?:\t.*\n)*?)\tj\w+\t\1\n", re.MULTILINE)
SPILL = re.compile(r"%ymm\d+, -?\d*\(%r[sb]p\)")


@pytest.mark.skipif(platform.machine() != "x86_64", reason="numba compiles only for this machine's family")
def test_matrix_products_keep_their_running_sums_in_registers(tmp_path):
    cpu = {"NUMBA_CPU_NAME": "znver3", "NUMBA_CPU_FEATURES": "+avx2,+fma", "NUMBA_BOUNDSCHECK": "0"}
    environment = os.environ | cpu | {"COUPLED_MCMC_CACHE": str(tmp_path)}
    assembly = subprocess.check_output([sys.executable, "-c", PRINT_ASSEMBLY], env=environment, text=True)
    loops = [body for _, body in INNERMOST_LOOP.findall(assembly)]
    products = [body for body in loops if "vbroadcastsd" in body and "vfmadd" in body and "vdiv" not in body]
    assert len(products) >= 6  # one vector and two, in each of three products
    assert not [body for body in products if SPILL.search(body)]
