import json
import sys
from functools import partial

from blockperm.studies.instances import for_each_instance
from blockperm.studies.permanents import permanent_columns
from blockperm.studies.tables import write_table

ensemble, degrees, output = sys.argv[1:]
columns = partial(permanent_columns, degrees=json.loads(degrees))
write_table(output, for_each_instance(ensemble, columns))
