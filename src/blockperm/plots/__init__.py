"""What the notebooks share.

Start with `style`, which makes and saves a figure, and `data`, which loads a study's tables.
`source` writes down what a figure plots, and `empty` refuses one without data. `sheets`, `palette`
and `restyle` bring it into another style.
The other modules draw or word one kind of thing.
"""
