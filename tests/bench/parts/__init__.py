"""One module for each section of docs/performance.md. Each defines:

def measure(bench: Bench) -> Json       runs it
def describe(found: Json) -> Section    turns what was measured into figures and words
"""

from . import daemon, flood, hump, kernel, linear, ocean, okushiri, ranks, subfaults, tohoku

PARTS = {
    part.__name__.rpartition(".")[2]: part
    for part in (hump, tohoku, okushiri, flood, kernel, linear, subfaults, daemon, ocean, ranks)
}
