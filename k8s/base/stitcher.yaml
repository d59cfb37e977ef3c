apiVersion: apps/v1
kind: Deployment
metadata:
  name: stitcher
spec:
  # KEDA sets the replicas.
  selector:
    matchLabels: { app.kubernetes.io/component: stitcher }
  template:
    metadata:
      labels:
        app.kubernetes.io/name: framefarm
        app.kubernetes.io/component: stitcher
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
        - name: stitcher
          image: framefarm
          args: [stitcher]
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
          # A stitcher copies packets, and mostly waits for storage.
          resources:
            requests: { cpu: 500m, memory: 1Gi, ephemeral-storage: 102Gi }
            limits: { cpu: "2", memory: 2Gi, ephemeral-storage: 102Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: scratch, mountPath: /scratch }
            - { name: tmp, mountPath: /tmp }
      volumes:
        # The whole output, its sound, and a few chunks.
        - name: scratch
          emptyDir: { sizeLimit: 100Gi }
        - name: tmp
          emptyDir: { sizeLimit: 1Gi }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: stitcher
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/component: stitcher }
