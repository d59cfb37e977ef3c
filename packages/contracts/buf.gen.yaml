version: v2
clean: true
inputs:
  - directory: ../../proto
plugins:
  - local: protoc-gen-ts_proto
    out: src/generated
    opt:
      - outputServices=grpc-js
      - oneof=unions-value
      - esModuleInterop=true
      - outputJsonMethods=false
      - importSuffix=.js
