# docker compose up --scale worker=3
#
# POSTGRES_PASSWORD may hold any characters. In a .env file, put it in single quotes, or Compose reads $ and # itself.
# Postgres takes the password only when it first fills its volume; change it later with ALTER ROLE as well.
x-arcroute: &arcroute
  build: .
  restart: unless-stopped
  depends_on:
    postgres:
      condition: service_healthy

x-settings: &settings
  DATABASE_URL: postgres://arcroute@postgres/arcroute
  # Apart from the URL, where characters such as / and # would need escaping.
  PGPASSWORD: ${POSTGRES_PASSWORD:-arcroute}

services:
  postgres:
    image: postgres:17
    # Each arcroute process keeps a pool of connections, so the default of 100 would soon limit --scale.
    command: [postgres, -c, max_connections=300]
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
