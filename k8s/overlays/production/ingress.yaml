apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: api
  annotations:
    # Uploads stream through, and the API limits their size.
    nginx.ingress.kubernetes.io/proxy-body-size: "0"
    nginx.ingress.kubernetes.io/proxy-request-buffering: "off"
    nginx.ingress.kubernetes.io/proxy-http-version: "1.1"
    # Events pass at once, and outputs are not spooled to the controller's disk.
    nginx.ingress.kubernetes.io/proxy-buffering: "off"
    # The answer to a large upload comes only when it is stored.
    nginx.ingress.kubernetes.io/proxy-read-timeout: "3600"
    nginx.ingress.kubernetes.io/proxy-send-timeout: "3600"
spec:
  ingressClassName: nginx
  tls:
    - hosts: [farm.example.com] # EDIT
      secretName: framefarm-tls
  rules:
    - host: farm.example.com # EDIT
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: api
                port: { name: http }
