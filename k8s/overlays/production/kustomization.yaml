# A farm on outside PostgreSQL, Redis and S3. Change each line marked EDIT, here and in the files beside this.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: framefarm
resources:
  - ../../base
  - ingress.yaml
  - network-policies.yaml
images:
  - { name: framefarm, newName: registry.example.com/framefarm, newTag: 0.1.0 } # EDIT
configMapGenerator:
  - name: storage
    behavior: merge
    literals:
      - STORAGE_URL=s3://example-framefarm/farm # EDIT, and add AWS_ENDPOINT_URL unless it is Amazon's
      - AWS_REGION=us-east-1 # EDIT
  - name: api
    behavior: merge
    literals:
      - FRAMEFARM_TRUSTED_PROXIES=10.0.0.0/8 # EDIT: the addresses of the ingress controller's pods
  - name: agents
    behavior: merge
    literals:
      - FRAMEFARM_SANDBOX=require
