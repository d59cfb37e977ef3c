apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
spec:
  # KEDA sets the replicas.
  selector:
    matchLabels: { app.kubernetes.io/component: worker }
  template:
    metadata:
      labels:
        app.kubernetes.io/name: framefarm
        app.kubernetes.io/component: worker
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
      # Beyond FRAMEFARM_GRACE_SECONDS, to leave time for handing a task back.
      terminationGracePeriodSeconds: 120
      containers:
        - name: worker
          image: framefarm
          args: [worker]
          envFrom:
            - configMapRef: { name: storage }
            - configMapRef: { name: agents }
          env:
            - name: FRAMEFARM_WORKER_TOKEN
              valueFrom:
                secretKeyRef: { name: framefarm, key: WORKER_TOKEN }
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
            - { name: metrics, containerPort: 7880 }
          startupProbe:
            httpGet: { path: /healthz, port: metrics }
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: { path: /healthz, port: metrics }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: metrics }
            periodSeconds: 5
            timeoutSeconds: 5
          # A worker takes its threads and its memory from the limits.
          resources:
            requests: { cpu: "4", memory: 8Gi, ephemeral-storage: 52Gi }
            limits: { cpu: "4", memory: 8Gi, ephemeral-storage: 52Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: scratch, mountPath: /scratch }
            - { name: tmp, mountPath: /tmp }
      volumes:
        # The asset cache, of FRAMEFARM_CACHE_GB, and the chunk or sound that is being rendered.
        - name: scratch
          emptyDir: { sizeLimit: 50Gi }
        - name: tmp
          emptyDir: { sizeLimit: 1Gi }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: worker
spec:
  maxUnavailable: 25%
  selector:
    matchLabels: { app.kubernetes.io/component: worker }
