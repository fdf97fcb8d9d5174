"""Fill numba's cache with the kernels that compute permanents."""

from blockperm.matrix.block import BlockMatrix
from blockperm.permanents.logs import log_bethe_permanent


def run() -> None:
    matrix = BlockMatrix([[9, 1], [2, 7]], [3, 2], [4, 1])
    for degree, methods in {None: "newton", 1: "lattice dense", 2: "lattice contour"}.items():
        for method in methods.split():
            log_bethe_permanent(matrix, degree, method=method)
