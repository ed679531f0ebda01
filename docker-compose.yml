# docker compose up --scale worker=3
x-arcroute: &arcroute
  build: .
  restart: unless-stopped
  depends_on:
    postgres:
      condition: service_healthy

x-settings: &settings
  DATABASE_URL: postgres://arcroute:${POSTGRES_PASSWORD:-arcroute}@postgres/arcroute

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: arcroute
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-arcroute}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, arcroute]
      interval: 2s
      retries: 30

  api:
    <<: *arcroute
    command: [serve]
    environment:
      <<: *settings
      ARCROUTE_WORKERS: "0"
      ARCROUTE_API_KEYS: ${ARCROUTE_API_KEYS:-}
      # Keys are optional because the port is published on the host's loopback alone.
      ARCROUTE_NO_AUTH: "true"
      ARCROUTE_ALLOWED_HOSTS: api
      ARCROUTE_WEBHOOK_SECRET: ${ARCROUTE_WEBHOOK_SECRET:-}
    ports:
      - 127.0.0.1:8080:8080
    healthcheck:
      test: [CMD, curl, --fail, --silent, "http://127.0.0.1:8080/readyz"]
      interval: 5s

  worker:
    <<: *arcroute
    command: [worker]
    environment:
      <<: *settings
      ARCROUTE_WORKERS: ${ARCROUTE_WORKERS:-2}
      ARCROUTE_MONITOR_LISTEN: 127.0.0.1:8081
    healthcheck:
      test: [CMD, curl, --fail, --silent, "http://127.0.0.1:8081/readyz"]
      interval: 5s

volumes:
  postgres:
