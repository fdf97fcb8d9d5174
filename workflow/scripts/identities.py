import sys

from blockperm.claims.model import FAILS
from blockperm.studies.files import write_file
from blockperm.studies.tables import read_table

claims, output = sys.argv[1:]
rows = list(read_table(claims))
failed = [row for row in rows if row["verdict"] == FAILS]
if broken := [
    row["claim"] for row in failed if row["kind"] == "identity" or row["observed"] == "nan"
]:
    sys.exit(f"{claims}: identities failed, or checks could not be computed: {', '.join(broken)}")
write_file(output, f"All {sum(row['kind'] == 'identity' for row in rows)} identities hold.\n")
