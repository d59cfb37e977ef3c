# It has no rights in the cluster. Bind a cloud role to it to use S3 without keys.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: framefarm
automountServiceAccountToken: false
