"""Designs one model file with whichever structopt is on the path, and prints the figures as JSON.

python benchmarks/timed_job.py MODEL.json [EFFORT]

It uses only what the first release has. A few analyses of two small models come first, so that imports and the reading
of the catalogues are not timed.
"""

import json
import resource
import sys
import time

import structopt

if __name__ == "__main__":
    for name in ("portal_shed", "moment_frame"):
        structopt.design(name, max_analyses=2)
    options = {"effort": sys.argv[2]} if sys.argv[2:] else {}
    began = time.perf_counter()
    result = structopt.design(sys.argv[1], **options)
    seconds = time.perf_counter() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    data = result.to_dict()
    figures = {"seconds": seconds, "megabytes": peak / 1e6, "unit": data["units"]["mass"]}
    figures |= {"mass": data["mass"], "status": data["status"], "analyses": data["search"]["analyses"]}
    print(json.dumps(figures | {"design": result.model.to_dict()}))
