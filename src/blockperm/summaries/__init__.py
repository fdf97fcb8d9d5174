"""What a study's rows add up to: summary tables, LaTeX, and descriptions in words.

Start with `result_tables`, which has one function for each table. `latex` typesets them, and
`captions` describes them. `all_one`, `closeness` and `cross_ratio` each compute one table or
figure. `families` summarises a user's own study, and `families_latex` typesets that summary.
`noise` tells a law's error from the noise of sampling, and `latex_text` escapes a user's text.
`survey` puts a study into words, and `tally` the verdicts of the claims.
"""
