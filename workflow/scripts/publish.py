import sys
from pathlib import Path

from blockperm.audit.snapshot import publish

publish([Path(file) for file in sys.argv[1:]])
