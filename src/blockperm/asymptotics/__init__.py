"""The laws that predict a ratio without computing a permanent.

Start with `laws`, which evaluates each law and says when it is out of range. The paper's theorem
needs the `critical` point and the `spectrum` there. `second_order` and `crossover` refine it.
`trees` is a law for matrices without blocks, built from `tree_network` and `tree_term`.
"""
