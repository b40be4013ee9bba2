"""What Python and the compiled code agree on."""

WIDTH = 8
"""Runs in one vector. Where the processor's vectors are narrower, LLVM uses several."""

ARGUMENTS = {
    "blocks": False,  # vectors of runs; for `tabulate`, vectors of times
    "parts": False,  # into how many each step of the coarsest pass is cut
    "last_day": False,  # last row of the weather
    "driver_days": False,  # rows of each driver
    "days": False,  # rows of `daily` for each run
    "varying": True,  # [block, parameter, lane]
    "temperature": True,
    "rainfall": True,
    "drivers": True,  # [driver, day, value or slope or piece]
    "daily": True,
    "results": True,  # [block, state or extra result, lane]
    # On the shared mesh:
    "steps": False,  # of the coarsest pass
    "stride": False,  # length of a column of the table
    "times": True,  # start, middle and end of each step; an end is the next start
    "table": True,
    "fixed": True,
    # With steps of each run's own:
    "recorded": False,  # how many states
    "columns": True,  # and which
    "settings": True,
    "work": True,
    "stops": True,
    "history": True,
    "elimination": True,
}
"""The arguments of every function, and whether each is an array."""

EXTRA_RESULTS = 4
"""After the states: the peak, its day, its lead over the next highest day, and the verdict."""
