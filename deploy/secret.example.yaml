# The Secret that deploy/kubernetes reads. Fill in a copy outside version control, or make it as docs/deployment.md does.
apiVersion: v1
kind: Secret
metadata:
  name: saddlepoint
stringData:
  # postgres://USER:PASSWORD@HOST/NAME?sslmode=verify-full. KEDA connects from its own namespace: give the host in full.
  database-url: ""
  # One key, or several with commas. Left empty, the API refuses to start.
  api-keys: ""
