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

volumes:
  postgres:
