"""Execute a notebook under papermill, untouched by the user's Jupyter set-up and by other jobs."""

import os
import re
import sys
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError

from blockperm.runner.executed import tidied
from blockperm.runner.reads import files_named, files_read, listen
from blockperm.storage.files import read_json, replacing, write_file

# The folders that a warning or a traceback may name.
_OWN_FOLDERS = {Path(__file__).parents[2], Path(sys.prefix), Path(os.environ.get("HOME", ""))}


def execute(
    source: str,
    target: str,
    parameters: Mapping[str, Any],
    on_reads: Callable[[list[Path]], None] = lambda files: None,
) -> list[Path]:
    """Run `source` on this interpreter, and keep the executed notebook as `target`.

    Return the files that the notebook names, read or tried to read. `on_reads` gets them too, even
    if the notebook has failed.
    """
    # A socket's path is limited to about 100 bytes, and the user's TMPDIR may be longer than that.
    short = "/tmp" if os.access("/tmp", os.W_OK) else None
    with tempfile.TemporaryDirectory(dir=short) as folder, replacing(target) as scratch:
        os.environ["IPYTHONDIR"] = folder
        opened = Path(folder, "opened")
        write_file(opened, "")
        start_up = f"import {listen.__module__} as _reads; _reads.listen({str(opened)!r})\n"
        # Most of a notebook's time goes on imports, which the garbage collector slows down.
        start_up += "import gc as _gc; _gc.set_threshold(100_000)"
        # IPython runs the files of this folder as the kernel starts.
        write_file(Path(folder, "profile_default/startup/listen.py"), start_up)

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
                language="python",
                kernel_manager_class=Manager,
                progress_bar=False,
                request_save_on_cell_execute=False,
                start_timeout=300,
                stderr_file=sys.stderr,  # The run passes on the warnings in a job's log.
                coalesce_streams=True,  # Otherwise a printed path may arrive in two pieces.
            )
        except papermill.PapermillExecutionError as error:
            raise ValueError(
                f"{source} failed: {error.ename}: {error.evalue}{_failed_line(error)}"
            ) from error
        except DeadKernelError:
            raise ValueError(f"{source} failed: its kernel died, perhaps out of memory") from None
        finally:
            files = sorted({*files_read(opened), *files_named(source, dict(parameters))})
            on_reads(files)
        folders = {file.parent for file in files} | _OWN_FOLDERS
        text = tidied(read_json(executed), Path(source), Path(target), parameters, folders)
        scratch.write_bytes(text.encode())
    return files


def _failed_line(error: Any) -> str:
    """The line of the notebook at which IPython's traceback points first."""
    plain = re.sub(r"\x1b\[[0-9;]*m", "", "\n".join(error.traceback))
    line = re.search(r"^-*> +\d+ +(.*)", plain, re.MULTILINE)
    return f" (in the line `{line[1]}`)" if line else ""
