import json
import sys

from blockperm.studies.patterns import landscape_rows
from blockperm.studies.samples import read_profiles
from blockperm.studies.tables import read_table, write_table

sample, profiles, fits, output = sys.argv[1:]
exact = next(r for r in read_table(fits) if (r["sample"], r["objective"]) == (sample, "exact"))
centre = json.loads(exact["levels"]), json.loads(exact["sizes"])
write_table(output, landscape_rows(sample, read_profiles(profiles)[sample][-1], *centre))
