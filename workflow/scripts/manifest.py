import json
import sys

from blockperm.audit.manifest import manifest
from blockperm.studies.files import write_file

origin, output, *files = sys.argv[1:]
write_file(output, json.dumps(manifest(*json.loads(origin), files), indent=1) + "\n")
