"""Times OpenCV's flood fill for opencv.rs: one surface a line in, one timing a line out."""

import json
import sys
import time

import cv2
import numpy as np
from numpy.typing import NDArray

OCEAN = 2


def fill(heights: NDArray[np.int32], source: tuple[int, int], level: int) -> tuple[float, int]:
    """Returns the seconds that the fill alone takes, and the cells that it fills."""
    wet = (heights <= level).astype(np.uint8)
    if not wet[source[1], source[0]]:
        return 0.0, 0
    # Given no mask, OpenCV would allocate and clear one on the clock.
    mask = np.full((wet.shape[0] + 2, wet.shape[1] + 2), 0, np.uint8)
    start = time.perf_counter()
    filled = cv2.floodFill(wet, mask, source, (OCEAN,), flags=4)[0]
    return time.perf_counter() - start, filled


def main() -> None:
    cv2.setNumThreads(1)
    for line in sys.stdin:
        surface = json.loads(line)
        row, column = (np.array(surface[axis], np.int32) for axis in ("row", "column"))
        heights = row[np.newaxis, :] + (column - column[0])[:, np.newaxis]
        x, y = surface["source"]
        below, _ = fill(heights, (x, y), surface["level"] - 1)
        critical, filled = fill(heights, (x, y), surface["level"])
        print(json.dumps([below + critical, filled]), flush=True)


if __name__ == "__main__":
    main()
