import json
import sys
from functools import partial

from blockperm.readers.counts import read_profile
from blockperm.studies.samples import profile_rows
from blockperm.studies.tables import write_table

spec, output = sys.argv[1:]
write_table(output, profile_rows(json.loads(spec), partial(read_profile, kind="profile")))
