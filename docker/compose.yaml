# One node, on the embedded store:
#   SCENESHARE_TOKEN=... docker compose -f docker/compose.yaml up
services:
  sceneshare:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    environment:
      SCENESHARE_TOKEN: ${SCENESHARE_TOKEN:?set it to a long random secret}
    ports:
      - '127.0.0.1:7420:7420'
    volumes:
      - data:/data
    init: true
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped
    stop_grace_period: 30s

volumes:
  data:
