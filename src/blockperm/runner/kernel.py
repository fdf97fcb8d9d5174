"""Execute a notebook under papermill, untouched by the user's Jupyter set-up and by other jobs."""

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from blockperm.studies.files import replacing


def execute(source: str, target: str, parameters: Mapping[str, Any]) -> None:
    """Run `source` on this interpreter, and keep the executed notebook as `target`."""
    # A socket's path may have about 100 bytes, and TMPDIR can be longer.
    short = "/tmp" if os.access("/tmp", os.W_OK) else None
    with tempfile.TemporaryDirectory(dir=short) as folder, replacing(target) as scratch:
        os.environ["IPYTHONDIR"] = folder

        class Manager(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                super().__init__(
                    **options,
                    transport="ipc",  # Parallel kernels race for TCP ports.
                    ip=f"{folder}/socket",
                    connection_file=f"{folder}/kernel.json",
                    kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
                )

        executed = Path(folder, "executed.ipynb")
        try:
            papermill.execute_notebook(
                source,
                executed,
                dict(parameters),
                kernel_name="python3",
                kernel_manager_class=Manager,
                progress_bar=False,
                request_save_on_cell_execute=False,
                start_timeout=300,
            )
        except papermill.PapermillExecutionError as error:
            raise RuntimeError(f"{source} failed: {error.ename}: {error.evalue}") from error
        scratch.write_bytes(executed.read_bytes())
