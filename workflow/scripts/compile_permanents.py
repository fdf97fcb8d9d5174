from blockperm.matrix.block import BlockMatrix
from blockperm.permanents.logs import log_bethe_permanent

matrix = BlockMatrix([[9, 1], [2, 7]], [3, 2], [4, 1])
for degree, methods in {None: "newton", 1: "lattice dense", 2: "lattice contour"}.items():
    for method in methods.split():
        print(degree, method, log_bethe_permanent(matrix, degree, method=method))
