import sys

from blockperm.studies.all_one import COLUMNS, rows
from blockperm.studies.latex import write_both

write_both(sys.argv[1].removesuffix(".csv"), rows(), COLUMNS)
