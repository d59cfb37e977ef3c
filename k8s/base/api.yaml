apiVersion: apps/v1
kind: Deployment
metadata:
  name: api
spec:
  replicas: 2
  strategy:
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
  selector:
    matchLabels: { app.kubernetes.io/component: api }
  template:
    metadata:
      labels:
        app.kubernetes.io/name: framefarm
        app.kubernetes.io/component: api
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "7880"
    spec:
      serviceAccountName: framefarm
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      terminationGracePeriodSeconds: 40
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/component: api }
      # Nothing orders a Job before a Deployment. This waits for the servers, and no probe cuts a long migration short.
      initContainers:
        - name: migrate
          image: framefarm
          args: [migrate, --wait, "600", --create-bucket]
          envFrom:
            - configMapRef: { name: storage }
          env:
            - name: DATABASE_URL
              valueFrom:
                secretKeyRef: { name: framefarm, key: DATABASE_URL }
            - name: AWS_ACCESS_KEY_ID
              valueFrom:
                secretKeyRef: { name: framefarm, key: S3_ACCESS_KEY, optional: true }
            - name: AWS_SECRET_ACCESS_KEY
              valueFrom:
                secretKeyRef: { name: framefarm, key: S3_SECRET_KEY, optional: true }
          resources:
            requests: { cpu: 100m, memory: 256Mi }
            limits: { cpu: "1", memory: 512Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      containers:
        - name: api
          image: framefarm
          args: [api]
          envFrom:
            - configMapRef: { name: storage }
            - configMapRef: { name: api }
          env:
            - name: FRAMEFARM_TOKEN
              valueFrom:
                secretKeyRef: { name: framefarm, key: ADMIN_TOKEN }
            - name: FRAMEFARM_WORKER_TOKEN
              valueFrom:
                secretKeyRef: { name: framefarm, key: WORKER_TOKEN }
            - name: FRAMEFARM_VIEWER_TOKEN
              valueFrom:
                secretKeyRef: { name: framefarm, key: VIEWER_TOKEN }
            - name: DATABASE_URL
              valueFrom:
                secretKeyRef: { name: framefarm, key: DATABASE_URL }
            - name: REDIS_URL
              valueFrom:
                secretKeyRef: { name: framefarm, key: REDIS_URL }
            - name: AWS_ACCESS_KEY_ID
              valueFrom:
                secretKeyRef: { name: framefarm, key: S3_ACCESS_KEY, optional: true }
            - name: AWS_SECRET_ACCESS_KEY
              valueFrom:
                secretKeyRef: { name: framefarm, key: S3_SECRET_KEY, optional: true }
          ports:
            - { name: http, containerPort: 7878 }
            - { name: grpc, containerPort: 7879 }
            - { name: metrics, containerPort: 7880 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
          lifecycle:
            # Requests still arrive until the ingress has learnt that the pod is going.
            preStop:
              exec: { command: [sleep, "5"] }
          resources:
            requests: { cpu: 500m, memory: 1Gi }
            limits: { cpu: "2", memory: 3Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: tmp
          emptyDir: { sizeLimit: 1Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: api
spec:
  selector: { app.kubernetes.io/component: api }
  ports:
    - { name: http, port: 7878, targetPort: http }
---
# Headless: agents see an address for each replica, spread over them, and move on when one fails.
apiVersion: v1
kind: Service
metadata:
  name: control
spec:
  clusterIP: None
  selector: { app.kubernetes.io/component: api }
  ports:
    - { name: grpc, port: 7879, targetPort: grpc }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: api
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/component: api }
