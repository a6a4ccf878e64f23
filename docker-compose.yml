# Damrounds on PostgreSQL and Redis. See docs/deployment.md.
#   echo "POSTGRES_PASSWORD=$(openssl rand -hex 24)" > .env
#   docker compose up --detach --build --scale worker=3
#   docker compose logs web        # shows the first login

x-damrounds: &damrounds
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  environment:
    DATABASE_URL: postgresql://damrounds@postgres:5432/damrounds
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    REDIS_URL: redis://redis:6379/0
    DAMROUNDS_HOSTS: ${DAMROUNDS_HOSTS:-}
    DAMROUNDS_HTTPS: ${DAMROUNDS_HTTPS:-}
    DAMROUNDS_TILES: ${DAMROUNDS_TILES:-}
    DAMROUNDS_TILES_CREDIT: ${DAMROUNDS_TILES_CREDIT:-}
    DAMROUNDS_URL: ${DAMROUNDS_URL:-}
    EMAIL_HOST: ${EMAIL_HOST:-}
    EMAIL_PORT: ${EMAIL_PORT:-}
    EMAIL_HOST_USER: ${EMAIL_HOST_USER:-}
    EMAIL_HOST_PASSWORD: ${EMAIL_HOST_PASSWORD:-}
    EMAIL_USE_TLS: ${EMAIL_USE_TLS:-}
    EMAIL_USE_SSL: ${EMAIL_USE_SSL:-}
    DEFAULT_FROM_EMAIL: ${DEFAULT_FROM_EMAIL:-}
    DAMROUNDS_THREADS: ${DAMROUNDS_THREADS:-}
    DAMROUNDS_FAN_OUT_SECONDS: ${DAMROUNDS_FAN_OUT_SECONDS:-}
  volumes:
    - data:/data # the generated secret key and the compiled search
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

x-often: &often
  interval: 30s
  timeout: 20s
  retries: 3
  start_period: 60s

services:
  migrate:
    <<: *damrounds
    command: [damrounds, migrate, --no-input]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *damrounds
    command: [damrounds, serve, --web-only, --host, 0.0.0.0, --port, "8000"]
    ports:
      - ${DAMROUNDS_BIND:-127.0.0.1:8000}:8000
    healthcheck:
      <<: *often
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/health')"]

  worker:
    <<: *damrounds
    command: [damrounds, worker]
    healthcheck:
      <<: *often
      test: [CMD, damrounds, worker, --check]

  sweeper:
    <<: *damrounds
    command: [damrounds, sweep]
    healthcheck:
      <<: *often
      test: [CMD, damrounds, sweep, --once]

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: damrounds
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the server that first makes the database listens only on its socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, damrounds]
      interval: 5s
      retries: 20

  redis:
    image: redis:7
    restart: unless-stopped
    # It keeps nothing on disk: a lost message is sent again.
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      retries: 20

volumes:
  data:
  postgres:
