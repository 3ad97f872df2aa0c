"""Print the seconds that SciPy's direct takes, with its defaults, on a file of formulas on [0, 1]."""

import math
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from scipy.optimize import direct  # type: ignore[import-untyped, import-not-found, unused-ignore]

NAMES = {"__builtins__": {}, "sin": math.sin, "cos": math.cos, "pi": math.pi}


def objective(formula: str) -> Callable[[Sequence[float]], float]:
    """Compile a formula into a function of plain floats, which are quicker than NumPy's."""
    function: Callable[[float], float] = eval(f"lambda x: {formula}", NAMES)
    return lambda point: function(float(point[0]))


def main() -> None:
    lines = Path(sys.argv[1]).read_text().splitlines()
    objectives = [objective(line) for line in lines]
    started = time.perf_counter()
    for function in objectives:
        direct(function, [(0.0, 1.0)])
    print(time.perf_counter() - started)


if __name__ == "__main__":
    main()
