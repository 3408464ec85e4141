apiVersion: apps/v1
kind: Deployment
metadata:
  name: saddlepoint-worker
spec:
  # KEDA sets the replicas: see autoscaling.yaml.
  selector:
    matchLabels: &labels
      app.kubernetes.io/name: saddlepoint
      app.kubernetes.io/component: worker
  template:
    metadata:
      labels: *labels
    spec:
      automountServiceAccountToken: false
      # They would add variables that start with SADDLEPOINT_.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 15
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: saddlepoint:0.1.0
          args: [worker]
          envFrom:
            - configMapRef: {name: saddlepoint}
          env:
            - {name: SADDLEPOINT_WORKERS, value: "1"}
            - {name: SADDLEPOINT_THREADS, value: "1"}
            - {name: SADDLEPOINT_DATABASE_CONNECTIONS, value: "2"}
            - name: SADDLEPOINT_DATABASE
              valueFrom:
                secretKeyRef: {name: saddlepoint, key: database-url}
          # No limit on CPU: a throttled pod would be late in renewing its lease.
          resources:
            requests: {cpu: "1", memory: 4Gi}
            limits: {memory: 4Gi}
          ports:
            - {name: http, containerPort: 8080}
          # The port answers once the database is migrated.
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 150
          # Does not ask the database, whose outage a restart would not mend.
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
