# Build and push the image, put its name in the two `image` fields, and make the secret:
#
#   kubectl create secret generic arcroute \
#     --from-literal=DATABASE_URL=postgres://user:password@host/arcroute \
#     --from-literal=ARCROUTE_API_KEYS="town:$(openssl rand -hex 24)"
#   kubectl apply -f deploy/kubernetes.yaml
#
# A pod opens ARCROUTE_DATABASE_CONNECTIONS connections and one more. Two API pods and eight workers take 48,
# and at most twice that during a rollout, which is within the 100 that Postgres allows by default.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: arcroute-api
spec:
  replicas: 2
  selector:
    matchLabels: {app: arcroute, role: api}
  template:
    metadata:
      labels: {app: arcroute, role: api}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8080"}
    spec:
      automountServiceAccountToken: false
      # The variables that Kubernetes would make for the service all start with ARCROUTE_.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 15
      containers:
        - name: api
          image: arcroute:0.1.0
          args: [serve]
          envFrom:
            - secretRef: {name: arcroute}
          env:
            - {name: ARCROUTE_WORKERS, value: "0"}
            - {name: ARCROUTE_DATABASE_CONNECTIONS, value: "7"}
            - {name: ARCROUTE_MAX_JOB_MEMORY_MB, value: "3072"}
          ports:
            - {name: http, containerPort: 8080}
          lifecycle:
            # Requests keep coming until every node has learnt that the pod is stopping.
            preStop:
              exec: {command: [sleep, "5"]}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 3
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {memory: 4Gi}
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
---
apiVersion: v1
kind: Service
metadata:
  name: arcroute
spec:
  selector: {app: arcroute, role: api}
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: arcroute-worker
spec:
  selector:
    matchLabels: {app: arcroute, role: worker}
  template:
    metadata:
      labels: {app: arcroute, role: worker}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8080"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # A worker hands its jobs back within five seconds.
      terminationGracePeriodSeconds: 10
      containers:
        - name: worker
          image: arcroute:0.1.0
          args: [worker]
          env:
            - name: DATABASE_URL
              valueFrom:
                secretKeyRef: {name: arcroute, key: DATABASE_URL}
            - {name: ARCROUTE_WORKERS, value: "2"}
            - {name: ARCROUTE_DATABASE_CONNECTIONS, value: "3"}
            - {name: ARCROUTE_MAX_JOB_MEMORY_MB, value: "3072"}
            - {name: ARCROUTE_MONITOR_LISTEN, value: "0.0.0.0:8080"}
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 3
          resources:
            requests: {cpu: "2", memory: 1Gi}
            limits: {memory: 4Gi}
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
---
# A busy solver thread uses a whole core, so CPU use is the share of threads that are busy.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: arcroute-worker
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: arcroute-worker}
  minReplicas: 1
  maxReplicas: 8
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
