import json
import sys
from pathlib import Path

from blockperm.audit.snapshot import published_path
from blockperm.audit.verify import verify

root, published, tables = json.loads(sys.argv[1])
home = Path() if Path("data/published").exists() else Path(root)
snapshot = {Path(file): home / published_path(Path(file)) for file in published}
problems = verify(snapshot, [Path(table) for table in tables])
# The first problems come last, since a failed rule shows the end of its log.
print(*reversed(problems), f"{len(problems)} problems." if problems else "Verified.", sep="\n")
sys.exit(bool(problems))
