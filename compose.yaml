# The portal with PostgreSQL, behind a proxy that gets its own TLS certificate. See docs/operations.md.
name: cbam-portal

services:
  portal:
    build: .
    restart: unless-stopped
    init: true
    env_file: .env
    environment:
      CBAM_PUBLIC_URL: https://${DOMAIN:?Set DOMAIN in .env}
      CBAM_DATABASE_URL: postgresql://cbam@database/cbam
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
      CBAM_TRUSTED_PROXIES: 172.29.87.0/24
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 20s
    networks: [front, back]
    depends_on:
      database:
        condition: service_healthy

  database:
    image: postgres:15
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: cbam
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=cbam]
      interval: 5s
      retries: 20
    networks: [back]
    volumes: ["database:/var/lib/postgresql/data"]

  proxy:
    image: caddy:2
    restart: unless-stopped
    environment:
      DOMAIN: ${DOMAIN}
    configs:
      - source: caddyfile
        target: /etc/caddy/Caddyfile
    ports: ["80:80", "443:443"]
    networks: [front]
    volumes: ["certificates:/data"]
    depends_on: [portal]

configs:
  caddyfile:
    content: |
      {
        # The line for a failed request would hold its address, and so a link's secret.
        log {
          exclude http.log.error http.handlers.reverse_proxy
        }
      }
      {$$DOMAIN} {
        header Strict-Transport-Security max-age=31536000
        reverse_proxy portal:8000 {
          header_up X-Request-Id {http.request.uuid}
        }
      }

networks:
  front:
    ipam:
      config:
        - subnet: 172.29.87.0/24
  back:
    internal: true

volumes:
  database:
  certificates:
