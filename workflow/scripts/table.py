import sys

from blockperm.studies.latex import write_both
from blockperm.studies.summaries import SUMMARIES
from blockperm.studies.tables import read_table

name, source, output = sys.argv[1:]
write_both(output.removesuffix(".csv"), *SUMMARIES[name](read_table(source)))
