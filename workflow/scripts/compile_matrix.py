from blockperm.matrix import network
from blockperm.matrix.block import BlockMatrix, matched_parts

(part,) = matched_parts(BlockMatrix([[9, 1], [2, 7]], [3, 2], [4, 1]))
conductance = network.couplings(part.draws(), part.row_sizes)[0]
print(network.solve(conductance, 0 * conductance))
