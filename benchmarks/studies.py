"""Studies of 10^4 to 10^6 matrices at n = 5, from the config to the four gathered tables."""

import tempfile
from pathlib import Path

from timing import ROOT, header, row, snakemake

STAGES = ("ensemble", "permanents", "predictions", "comparison")

if __name__ == "__main__":
    header("matrices", "seconds", "ms a matrix", "largest process, MB", "tables, MB")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "run")
        tables = [f"data/results/million/{stage}.csv" for stage in STAGES]
        snakemake(folder, "data/logs/permanents.compiled", "data/logs/asymptotics.compiled")
        for draws in (10**4, 10**5, 10**6):
            options = ["--configfile", str(ROOT / "config/million.yaml")]
            options += ["--config", f"studies={{million: {{draws: {draws}}}}}"]
            seconds, memory = snakemake(folder, *tables, *options)
            size = sum((folder / table).stat().st_size for table in tables) / 1e6
            row(
                f"{draws:,}",
                f"{seconds:.0f}",
                f"{1e3 * seconds / draws:.2f}",
                f"{memory:.0f}",
                f"{size:.0f}",
            )
