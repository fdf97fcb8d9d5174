import sys

from blockperm.studies.comparison import compare
from blockperm.studies.tables import read_table, write_table

permanents, predictions, output = sys.argv[1:]
pairs = zip(read_table(permanents), read_table(predictions), strict=True)
write_table(output, (compare(*pair) for pair in pairs))
