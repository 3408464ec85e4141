apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: saddlepoint-database
spec:
  secretTargetRef:
    - {parameter: connection, name: saddlepoint, key: database-url}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: saddlepoint-worker
spec:
  scaleTargetRef:
    name: saddlepoint-worker
  # With 0, an idle cluster costs nothing, and its first job waits for a pod to start.
  minReplicaCount: 1
  # Three connections each: with the API nodes, this fits PostgreSQL's default of 100.
  maxReplicaCount: 20
  pollingInterval: 10
  triggers:
    - type: postgresql
      authenticationRef:
        name: saddlepoint-database
      metadata:
        # Running jobs count too, or an empty queue would take away the workers that are busy.
        query: SELECT COUNT(*) FROM jobs WHERE status IN ('queued', 'running')
        targetQueryValue: "1"
