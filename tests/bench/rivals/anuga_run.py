"""Runs ANUGA's DE1 on triangles that the benchmark hands over, and prints one line of JSON.

It runs in an environment of its own, as: anuga_run.py INPUT.npz
"""

import json
import sys
import time

import anuga
import numpy as np


def main(path: str) -> None:
    given = np.load(path)
    domain = anuga.Domain(given["nodes"], given["triangles"])
    domain.set_flow_algorithm("DE1")
    domain.set_store(False)
    domain.set_multiprocessor_mode(1)  # OpenMP
    domain.set_omp_num_threads(2, verbose=False)
    domain.set_quantity("elevation", given["bed"], location="centroids")
    domain.set_quantity("stage", given["surface"], location="centroids")
    domain.set_quantity("friction", float(given["manning"]))
    domain.set_boundary({"exterior": anuga.Reflective_boundary(domain)})

    steps, start = 0, 0.0
    for now_s in domain.evolve(yieldstep=float(given["every_s"]), finaltime=float(given["end_s"])):
        if now_s == 0:
            start = time.perf_counter()
        steps += domain.number_of_steps
    print(json.dumps({"wall_s": time.perf_counter() - start, "steps": steps}))


if __name__ == "__main__":
    main(sys.argv[1])
