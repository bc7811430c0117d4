# A server, and workers that do its sampling. See docs/deployment.md.
#
#   echo "LANGEVIN_TOKEN=$(openssl rand -hex 16)" > .env
#   docker compose up --build --detach

name: langevin-lab

x-app: &app
  build: .
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  server:
    <<: *app
    environment:
      LANGEVIN_TOKEN: ${LANGEVIN_TOKEN:?set it to a secret, in .env}
      LANGEVIN_ACCEPT_WORKERS: ":4222" # not published: only the workers below reach it
      LANGEVIN_WORKERS: "0"
      LANGEVIN_BASE_URL: ${LANGEVIN_BASE_URL:-}
      LANGEVIN_TRUST_PROXY: ${LANGEVIN_TRUST_PROXY:-false}
    ports:
      - ${LANGEVIN_PUBLISH:-127.0.0.1:8080}:8080
    volumes:
      - data:/data
    stop_grace_period: 30s

  worker:
    <<: *app
    command: [worker, -join, "nats://server:4222"]
    environment:
      LANGEVIN_TOKEN: ${LANGEVIN_TOKEN:?set it to a secret, in .env}
      LANGEVIN_WORKERS: ${WORKER_CORES:-1}
    deploy:
      replicas: ${WORKER_COUNT:-2}
    depends_on: [server]
    healthcheck:
      disable: true # a worker serves no HTTP

volumes:
  data:
