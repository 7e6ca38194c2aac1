# Build from the repository's root: docker build -f docker/Dockerfile -t sceneshare .
# test/production/container.spec.ts replays these steps, and knows only the instructions that are used here.

FROM node:lts-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund
COPY . ./
RUN npm run build
RUN npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:lts-slim
ENV NODE_ENV=production SCENESHARE_HOST=0.0.0.0 SCENESHARE_PORT=7420 SCENESHARE_DATA_DIR=/data
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/proto proto
COPY package.json docker/health-check.js ./
RUN install -d -o 1000 -g 1000 /data
# The image's "node" user, by number, so that Kubernetes can tell that it is not root.
USER 1000:1000
VOLUME /data
EXPOSE 7420
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["node", "health-check.js"]
ENTRYPOINT ["node", "dist/apps/cli/src/main.js"]
CMD ["serve"]
