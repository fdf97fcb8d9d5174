import json
import sys

from blockperm.studies.ensembles import generate
from blockperm.studies.tables import write_table

spec, output = sys.argv[1:]
write_table(output, generate(*json.loads(spec)))
