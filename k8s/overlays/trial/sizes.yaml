apiVersion: apps/v1
kind: Deployment
metadata:
  name: api
spec:
  replicas: 1
  template:
    spec:
      containers:
        - name: api
          resources:
            requests: { cpu: 100m, memory: 512Mi }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
spec:
  template:
    spec:
      containers:
        - name: worker
          resources:
            requests: { cpu: 500m, memory: 1Gi, ephemeral-storage: 8Gi }
            limits: { cpu: "1", memory: 2Gi, ephemeral-storage: 8Gi }
      volumes:
        - name: scratch
          emptyDir: { sizeLimit: 6Gi }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: stitcher
spec:
  template:
    spec:
      containers:
        - name: stitcher
          resources:
            requests: { cpu: 100m, memory: 256Mi, ephemeral-storage: 8Gi }
            limits: { cpu: "1", memory: 1Gi, ephemeral-storage: 8Gi }
      volumes:
        - name: scratch
          emptyDir: { sizeLimit: 6Gi }
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: worker
spec:
  maxReplicaCount: 3
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: stitcher
spec:
  maxReplicaCount: 1
