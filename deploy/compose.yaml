# Copy compose.env.example to .env in this folder and fill it in. Then: docker compose up --detach --build
name: fleetcare

x-fleetcare: &fleetcare
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  init: true
  restart: unless-stopped
  environment:
    DATABASE_URL: postgres://fleetcare:${POSTGRES_PASSWORD:?Set it in .env}@postgres:5432/fleetcare
    REDIS_URL: redis://redis:6379/0
    FLEETCARE_URL: ${FLEETCARE_URL:?Set it in .env}
    # The web server's port is not published, so only this stack's containers can reach it.
    FLEETCARE_PROXY: "*"
    FLEETCARE_LANGUAGE: ${FLEETCARE_LANGUAGE:-en}
    FLEETCARE_EMAIL_URL: ${FLEETCARE_EMAIL_URL:-}
    FLEETCARE_EMAIL_FROM: ${FLEETCARE_EMAIL_FROM:-}
    FLEETCARE_BACKUPS_KEPT: ${FLEETCARE_BACKUPS_KEPT:-14}
  volumes:
    # Shared: workers read the files that the web server receives.
    - data:/data
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_started

services:
  web:
    <<: *fleetcare
    command: ["fleetcare", "serve", "--web-only", "--host", "0.0.0.0", "--port", "8000"]

  worker:
    <<: *fleetcare
    command: ["fleetcare", "worker"]
    deploy:
      replicas: ${WORKERS:-2}

  scheduler:
    <<: *fleetcare
    command: ["fleetcare", "scheduler"]

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: fleetcare
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: while the image sets up a new database, a passing server answers on the socket.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "fleetcare"]
      interval: 5s
      retries: 24

  redis:
    image: redis:7
    restart: unless-stopped
    # Messages only wake workers, so none is kept on disk.
    command: ["redis-server", "--port", "6379", "--save", "", "--appendonly", "no"]

  proxy:
    image: caddy:2
    restart: unless-stopped
    command: ["caddy", "run", "--config", "/etc/caddy/Caddyfile"]
    environment:
      FLEETCARE_URL: ${FLEETCARE_URL:?Set it in .env}
      FLEETCARE_WEB: web:8000
    ports:
      - "80:80"
      - "443:443"
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data
    depends_on:
      - web

volumes:
  data:
  postgres:
  certificates:
