# Snakemake reads these defaults on every run; `--workflow-profile none` leaves them out.
logger: blockperm # A progress bar, or a line a job.
show-failed-logs: true
rerun-incomplete: true # Finish what a killed run began.
scheduler: greedy # Every job takes one core, so there is nothing to optimise.
