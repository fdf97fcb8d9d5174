"""Each statement of the paper that can be computed, and each law of ours, as a check."""
