# `npm run check:image` runs these steps without Docker; see docs/install.md.

FROM node:20-bookworm-slim AS build
RUN apt-get update \
 && apt-get install --yes --no-install-recommends \
      g++ cmake ninja-build pkg-config \
      libavcodec-dev libavformat-dev libavutil-dev libswscale-dev libswresample-dev libpostproc-dev \
      libhwy-dev liburing-dev libsoundtouch-dev libfreetype-dev libharfbuzz-dev libfontconfig-dev \
      fontconfig fonts-liberation fonts-dejavu-core
# The image's own npm ignores `allowScripts`, and would run the install scripts that package.json refuses.
RUN npm install --global npm@11.19.1
WORKDIR /src
COPY . .
RUN npm pack --loglevel=warn --pack-destination /tmp \
 && npm install --global --prefix /opt/framefarm /tmp/framefarm-*.tgz

FROM node:20-bookworm-slim
RUN apt-get update \
 && apt-get install --yes --no-install-recommends \
      libavcodec59 libavformat59 libavutil57 libswscale6 libswresample4 libpostproc56 \
      libhwy1 liburing2 libsoundtouch1 libfreetype6 libharfbuzz0b libfontconfig1 \
      fontconfig fonts-liberation fonts-dejavu-core ca-certificates tini \
 && rm -rf /var/lib/apt/lists/* \
 && fc-cache --system-only \
 && groupadd --gid 10001 framefarm \
 && useradd --uid 10001 --gid 10001 --home-dir /tmp --no-create-home --shell /usr/sbin/nologin framefarm \
 && install -d -o 10001 -g 10001 /scratch
COPY --from=build /opt/framefarm /opt/framefarm
ENV PATH=/opt/framefarm/bin:$PATH HOME=/tmp FRAMEFARM_WORK_DIR=/scratch FRAMEFARM_HOST=0.0.0.0
# By number, which Kubernetes needs to enforce runAsNonRoot.
USER 10001:10001
WORKDIR /scratch
ENTRYPOINT ["tini", "--", "framefarm"]
CMD ["--help"]
