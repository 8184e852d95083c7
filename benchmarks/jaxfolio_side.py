"""Times jaxfolio's EG and best CRP. Runs in its environment, without our package.

Usage: python -m benchmarks.jaxfolio_side RELATIVES.npy ETA
"""

# mypy: disable-error-code="import-not-found"

import json
import sys

import jaxfolio
import numpy as np

from benchmarks.clock import timed


def main() -> None:
    returns, eta = np.load(sys.argv[1]) - 1, float(sys.argv[2])
    # Both hand back NumPy's or Python's numbers, so JAX has finished when the clock stops.
    eg = timed(lambda: jaxfolio.online_gradient(returns, eta=eta).metadata["final_wealth"])
    kelly = timed(lambda: jaxfolio.kelly(returns).weights.tolist())
    print(json.dumps([eg, kelly]))


if __name__ == "__main__":
    main()
