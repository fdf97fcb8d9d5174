import sys
from pathlib import Path

from blockperm.claims.table import markdown, rows
from blockperm.studies.files import write_file
from blockperm.studies.tables import write_table

table, readable = sys.argv[1:]
measured = list(rows(Path(table).parent))
write_table(table, measured)
write_file(readable, markdown(measured))
