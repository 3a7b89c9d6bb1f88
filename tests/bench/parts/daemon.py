"""Everything around the time loop: answering, being polled, and growing old."""

from service import loads
from service.harness import Json
from validation.figures import at_most
from validation.page import Section

from ..bench import Bench


def measure(bench: Bench) -> Json:
    folder, japan = bench.folder, bench.mesh("japan")
    return {
        "answer": loads.answer_time(folder / "answer", japan, bench.tohoku()),
        "polling": loads.polling_cost(folder / "polling", japan, bench.tohoku(hours=9)),
        "soak": loads.soak(folder / "soak"),
        "listing": loads.listing_time(folder / "listing"),
    }


def describe(found: Json) -> Section:
    answer, polling, soak = found["answer"], found["polling"], found["soak"]
    events = soak["events"]
    rays = 100 * answer["travel_time_wall_s"] / answer["wall_s"]
    middle = len(soak["heap_mb"]) // 2 - 1
    descriptors = soak["descriptors"][-1] - soak["descriptors"][middle]
    failures, requests = (polling[name] + soak[name] for name in ("failures", "requests"))
    figures = [
        at_most(
            "From POST to `done`, with 32 members, over the time loop", answer["ratio"], "", 2.2
        ).held_to(at_most("", answer["ratio"], "", 2.7)),
        at_most("Travel times, as a share of the time loop", rays, "%", 10),
        at_most("Slowdown from 200 clients polling", 100 * polling["slowdown"], "%", 15),
        at_most(
            f"Heap after {events:,} events, over that after half of them",
            soak["heap_mb"][-1] / soak["heap_mb"][middle],
            "",
            1.1,
        ),
        at_most("Descriptors gained meanwhile", descriptors, "", 0),
        at_most(f"Failed requests, of {requests:,}", failures, "", 0),
        at_most("Listing with 100,000 events, over 10,000", found["listing"]["ratio"], "", 2),
    ]
    setup = f"""
        Tohoku is posted to a daemon that holds `japan`, and is `done` {answer["answer_s"]:.2f} s
        later. For polling it runs nine hours, while each client asks for its points once a second
        from the same two processors. The soak posts small events while 50 clients poll. Its first
        thousands fill the caches, of 1 MB for each connection to the store, and it ends at
        {soak["held_mb"][-1]:.0f} MB. A page of 100 events, with the slowest of five filters, takes
        {1000 * found["listing"]["large_s"]:.1f} ms in the larger store.
        """
    return Section("The daemon", setup, figures)
