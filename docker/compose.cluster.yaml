# Two nodes on Redis, with Prometheus:
#   SCENESHARE_TOKEN=... docker compose -f docker/compose.cluster.yaml up
x-node: &node
  build:
    context: ..
    dockerfile: docker/Dockerfile
  environment:
    SCENESHARE_TOKEN: ${SCENESHARE_TOKEN:?set it to a long random secret}
    SCENESHARE_REDIS_URL: redis://redis:6379
  depends_on:
    redis:
      condition: service_healthy
  init: true
  read_only: true
  cap_drop: [ALL]
  restart: unless-stopped
  stop_grace_period: 30s

services:
  node-1:
    <<: *node
    ports:
      - '127.0.0.1:7420:7420'

  node-2:
    <<: *node
    ports:
      - '127.0.0.1:7421:7420'

  # It has no password, so it must not be given a port.
  redis:
    image: redis:7
    command: redis-server --appendonly yes --appendfsync always --maxmemory-policy noeviction
    healthcheck:
      test: redis-cli ping | grep PONG
      interval: 2s
      retries: 150
    volumes:
      - redis:/data
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v3.5.0
    environment:
      SCENESHARE_TOKEN: ${SCENESHARE_TOKEN:?set it to a long random secret}
    # Prometheus reads a secret from a file, but not from a variable.
    entrypoint:
      - sh
      - -c
      - >-
        printf %s "$$SCENESHARE_TOKEN" > /tmp/sceneshare-token &&
        exec prometheus --config.file=/etc/prometheus/prometheus.yml --storage.tsdb.path=/prometheus
    ports:
      - '127.0.0.1:9090:9090'
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - prometheus:/prometheus
    restart: unless-stopped

volumes:
  redis:
  prometheus:
