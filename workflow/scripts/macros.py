import sys

from blockperm.studies.latex import write_macros
from blockperm.studies.summaries import macros
from blockperm.studies.tables import read_table

section_iv, spread, output = sys.argv[1:]
write_macros(output, macros(list(read_table(section_iv)), list(read_table(spread))))
