# From the top of the repository:
#   docker build -f deploy/cluster/Dockerfile --target worker -t tscgrid-worker .
#   docker build -f deploy/cluster/Dockerfile --target coordinator -t tscgrid .
FROM debian:12-slim AS build
COPY . /source
RUN /source/deploy/package --native

FROM debian:12-slim AS worker
COPY --from=build /source/build/packages/tscgrid-worker_*.deb /packages/
RUN apt-get update \
 && apt-get install --yes --no-install-recommends /packages/*.deb \
 && rm -rf /var/lib/apt/lists/* \
 && install -d -m 700 -o 10001 -g 10001 /state
USER 10001:10001
ENV XDG_STATE_HOME=/state
VOLUME /state
ENTRYPOINT ["tscgrid-worker"]

FROM debian:12-slim AS coordinator
COPY --from=build /source/build/packages/*.deb /packages/
# The slim image would leave out the examples.
RUN echo 'path-include /usr/share/doc/tscgrid/*' >/etc/dpkg/dpkg.cfg.d/tscgrid \
 && useradd --uid 10001 tscgrid \
 && apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
      /packages/*.deb graphviz yosys \
 && rm -rf /var/lib/apt/lists/* \
 && install -d -m 700 -o 10001 -g 10001 /state
USER 10001:10001
ENV XDG_STATE_HOME=/state
VOLUME /state
EXPOSE 7420 7421
ENTRYPOINT ["tscgrid"]
CMD ["up", "--threads=0", "--listen=0.0.0.0", "--web-listen=0.0.0.0"]
