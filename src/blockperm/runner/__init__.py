"""What the Snakemake workflow needs to run: code as inputs, notebooks, kernels and locks."""
