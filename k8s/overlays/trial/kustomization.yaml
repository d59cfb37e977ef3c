# A small farm with its own PostgreSQL, Redis and S3, reached by `kubectl port-forward`.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: framefarm
resources:
  - ../../base
  - postgres.yaml
  - redis.yaml
  - s3.yaml
  - network-policies.yaml
patches:
  - path: sizes.yaml
images:
  - { name: framefarm, newTag: 0.1.0 }
configMapGenerator:
  - name: storage
    behavior: merge
    literals:
      - AWS_ENDPOINT_URL=http://s3:8333
  - name: api
    behavior: merge
    literals:
      - FRAMEFARM_KEEP_GB=20
  - name: agents
    behavior: merge
    literals:
      - FRAMEFARM_CACHE_GB=3
