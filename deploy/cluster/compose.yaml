# A grid on one Docker host. From this folder:
#   docker compose up --detach --wait coordinator
#   export TSCGRID_JOIN=$(docker compose exec -T coordinator tscgrid token create)
#   docker compose up --detach --scale worker=4
#   docker compose exec coordinator tscgrid run start /usr/share/doc/tscgrid/examples/dice.pla --time 1m
name: tscgrid

services:
  coordinator:
    image: tscgrid
    build: {context: ../.., dockerfile: deploy/cluster/Dockerfile, target: coordinator}
    command: [up, --threads=0, --listen=0.0.0.0, --advertise=coordinator, --web-listen=0.0.0.0]
    init: true
    restart: unless-stopped
    stop_grace_period: 1m
    ports: ["127.0.0.1:7421:7421"]
    volumes: ["state:/state"]
    healthcheck:
      test:
        - CMD
        - bash
        - -c
        - exec 3<>/dev/tcp/127.0.0.1/7421 && printf 'GET /healthz HTTP/1.0\r\n\r\n' >&3 && grep -q ' 200 ' <&3
      interval: 10s

  worker:
    image: tscgrid-worker
    build: {context: ../.., dockerfile: deploy/cluster/Dockerfile, target: worker}
    command: [--threads=1, --name=compose]
    environment: [TSCGRID_JOIN, TSCGRID_VOLUNTEER_KEY]
    restart: unless-stopped
    cpu_shares: 2
    mem_limit: 1g
    read_only: true
    cap_drop: [ALL]

volumes:
  state: {}
