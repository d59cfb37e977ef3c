apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: viewer
spec:
  secretTargetRef:
    - { parameter: token, name: framefarm, key: VIEWER_TOKEN }
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: worker
spec:
  scaleTargetRef: { name: worker }
  minReplicaCount: 0
  maxReplicaCount: 20
  pollingInterval: 5
  cooldownPeriod: 300
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        scaleDown: { stabilizationWindowSeconds: 120 }
  triggers:
    - type: metrics-api
      metricType: AverageValue
      metadata:
        # KEDA asks from its own namespace.
        url: http://api.framefarm.svc:7878/v1/load
        valueLocation: outstanding
        # Running tasks count too, so a higher target would ask for fewer pods than are busy.
        targetValue: "1"
        activationTargetValue: "0"
        authMode: bearer
      authenticationRef: { name: viewer }
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: stitcher
spec:
  scaleTargetRef: { name: stitcher }
  minReplicaCount: 0
  maxReplicaCount: 4
  pollingInterval: 5
  cooldownPeriod: 300
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        scaleDown: { stabilizationWindowSeconds: 120 }
  triggers:
    - type: metrics-api
      metricType: AverageValue
      metadata:
        # KEDA asks from its own namespace.
        url: http://api.framefarm.svc:7878/v1/load
        valueLocation: stitches.outstanding
        # Running tasks count too, so a higher target would ask for fewer pods than are busy.
        targetValue: "1"
        activationTargetValue: "0"
        authMode: bearer
      authenticationRef: { name: viewer }
