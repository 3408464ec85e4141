apiVersion: apps/v1
kind: Deployment
metadata:
  name: saddlepoint-api
spec:
  replicas: 2
  selector:
    matchLabels: &labels
      app.kubernetes.io/name: saddlepoint
      app.kubernetes.io/component: api
  template:
    metadata:
      labels: *labels
    spec:
      automountServiceAccountToken: false
      # They would add variables that start with SADDLEPOINT_.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 20
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: api
          image: saddlepoint:0.1.0
          args: [serve]
          envFrom:
            - configMapRef: {name: saddlepoint}
          env:
            - {name: SADDLEPOINT_WORKERS, value: "0"}
            - {name: SADDLEPOINT_THREADS, value: "2"}
            - name: SADDLEPOINT_DATABASE
              valueFrom:
                secretKeyRef: {name: saddlepoint, key: database-url}
            - name: SADDLEPOINT_API_KEY
              valueFrom:
                secretKeyRef: {name: saddlepoint, key: api-keys}
          resources:
            requests: {cpu: 500m, memory: 1Gi, ephemeral-storage: 1Gi}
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
          # Lets the Service stop sending requests before the port closes.
          lifecycle:
            preStop:
              sleep: {seconds: 5}
          volumeMounts:
            - {name: uploads, mountPath: /data}
      volumes:
        # Eight uploads at once, each of up to a third of the memory budget, sent and unpacked.
        - name: uploads
          emptyDir: {sizeLimit: 16Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: saddlepoint
spec:
  selector:
    app.kubernetes.io/name: saddlepoint
    app.kubernetes.io/component: api
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: saddlepoint-api
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: saddlepoint
      app.kubernetes.io/component: api
