apiVersion: v1
kind: ConfigMap
metadata:
  name: saddlepoint
data:
  # Three quarters of the pods' limit. API nodes refuse jobs by it and workers take jobs by it, so they share it.
  SADDLEPOINT_MEMORY_BUDGET: 3GiB
