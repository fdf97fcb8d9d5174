import json
import sys

from blockperm.runner.kernel import execute

source, values, png, target = sys.argv[1:]
execute(source, target, json.loads(values) | {"output": png.removesuffix(".png")})
