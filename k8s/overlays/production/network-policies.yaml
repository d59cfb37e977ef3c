apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: ingress-controller
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/component: api }
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: ingress-nginx } # EDIT
      ports: [{ port: 7878 }]
---
# EDIT: these three allow a port at any address. Give them your servers' ports, and their addresses under `to`.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: to-postgres
spec:
  podSelector:
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: In, values: [api, migrate] }
  policyTypes: [Egress]
  egress:
    - ports: [{ port: 5432 }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: to-redis
spec:
  podSelector:
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: In, values: [api, worker, stitcher] }
  policyTypes: [Egress]
  egress:
    - ports: [{ port: 6379 }]
---
# S3, and webhooks from the API.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: to-https
spec:
  podSelector:
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: In, values: [api, migrate, worker, stitcher] }
  policyTypes: [Egress]
  egress:
    - ports: [{ port: 443 }]
