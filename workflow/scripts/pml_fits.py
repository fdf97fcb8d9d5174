import sys

from blockperm.studies.patterns import fit_rows, growth_rows
from blockperm.studies.samples import read_profiles
from blockperm.studies.tables import write_table

table, profiles, output = sys.argv[1:]
write_table(output, {"fits": fit_rows, "growth": growth_rows}[table](read_profiles(profiles)))
