# See docs/clusters.md. Each rule declares its own memory and run time.
executor: slurm
jobs: 100
latency-wait: 60
rerun-incomplete: true
# Where the cluster has no defaults for them:
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
