import json
import sys
from pathlib import Path

from blockperm.audit.report import render
from blockperm.studies.files import write_file

template, claims, content, output = sys.argv[1:]
write_file(output, render(Path(template), Path(claims), json.loads(content)))
