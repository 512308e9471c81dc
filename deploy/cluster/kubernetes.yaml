# A grid in one namespace, on a PostgreSQL that you provide. Point the two images at your registry.
#   tr -d '\n' < DATABASE-URL-FILE |
#     kubectl create secret generic tscgrid-database --from-file=url=/dev/stdin
#   kubectl apply -f kubernetes.yaml
#   kubectl rollout status deploy/tscgrid-coordinator
#   kubectl exec deploy/tscgrid-coordinator -- tscgrid token create |
#     kubectl create secret generic tscgrid-join --from-file=join=/dev/stdin
#   kubectl scale deploy/tscgrid-worker --replicas=50
apiVersion: v1
kind: Service
metadata:
  name: tscgrid
spec:
  selector: {app: tscgrid-coordinator}
  ports:
    - {name: grid, port: 7420}
    - {name: web, port: 7421}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: tscgrid-coordinator
spec:
  replicas: 1
  # A second coordinator would stand by and never be ready, which would stall a rolling update.
  strategy: {type: Recreate}
  selector:
    matchLabels: {app: tscgrid-coordinator}
  template:
    metadata:
      labels: {app: tscgrid-coordinator}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "7421"}
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: coordinator
          image: tscgrid:latest
          imagePullPolicy: IfNotPresent
          args: [serve, --listen=0.0.0.0, --advertise=tscgrid, --web-listen=0.0.0.0, --log-format=json]
          env:
            - name: TSCGRID_DB
              valueFrom:
                secretKeyRef: {name: tscgrid-database, key: url}
          ports:
            - {name: grid, containerPort: 7420}
            - {name: web, containerPort: 7421}
          # Kubernetes's gRPC probes cannot do TLS. A restart would not bring a database back, so
          # only readiness asks about that.
          startupProbe:
            httpGet: {path: /healthz, port: web}
            periodSeconds: 2
            failureThreshold: 150
          readinessProbe:
            httpGet: {path: /healthz, port: web}
            periodSeconds: 5
          livenessProbe:
            httpGet: {path: /metrics, port: web}
            timeoutSeconds: 5
          resources:
            requests: {cpu: "1", memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: state, mountPath: /state}
            - {name: scratch, mountPath: /tmp}
      volumes:
        - {name: state, emptyDir: {}}
        - {name: scratch, emptyDir: {}}
---
apiVersion: scheduling.k8s.io/v1
kind: PriorityClass
metadata:
  name: tscgrid-idle
# Below -10, the cluster autoscaler adds no nodes for a pod.
value: -100
preemptionPolicy: Never
description: Runs on what nothing else wants.
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: tscgrid-worker
spec:
  replicas: 2
  selector:
    matchLabels: {app: tscgrid-worker}
  template:
    metadata:
      labels: {app: tscgrid-worker}
    spec:
      priorityClassName: tscgrid-idle
      terminationGracePeriodSeconds: 5
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        # It takes its threads and its memory from the limits.
        - name: worker
          image: tscgrid-worker:latest
          imagePullPolicy: IfNotPresent
          args: [--name=kubernetes, --log-format=json]
          env:
            - name: TSCGRID_JOIN
              valueFrom:
                secretKeyRef: {name: tscgrid-join, key: join}
          resources:
            requests: {cpu: "1", memory: 256Mi}
            limits: {cpu: "1", memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: state, mountPath: /state}
      volumes:
        - {name: state, emptyDir: {}}
