import json
import sys

from blockperm.readers.matrices import read_matrix
from blockperm.studies.instances import row_of
from blockperm.studies.tables import write_table

files, output = sys.argv[1:]
rows = (row_of(number, name, read_matrix(*file)) for number, name, *file in json.loads(files))
write_table(output, rows)
