"""Fill numba's cache with the kernels that evaluate the laws."""

from blockperm.asymptotics.laws import Prediction
from blockperm.laws import LAWS
from blockperm.matrix.block import BlockMatrix
from blockperm.matrix.runtime import compiling


@compiling()
def run() -> None:
    prediction = Prediction(BlockMatrix([[9, 1], [2, 7]], [3, 2], [4, 1]))
    for law in LAWS:
        prediction.log_ratio(law=law)
