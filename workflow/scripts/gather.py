import sys
from pathlib import Path

from blockperm.studies.tables import join_tables

output = Path(sys.argv[2])
shards = [output.parent / "shards" / str(shard) / output.name for shard in range(int(sys.argv[1]))]
join_tables(output, shards)
