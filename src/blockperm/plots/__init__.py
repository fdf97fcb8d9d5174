"""The one style of the figures, and what the notebooks share."""
