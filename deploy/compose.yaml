# An API node, two workers and PostgreSQL on one machine. See docs/deployment.md.
name: saddlepoint

x-node: &node
  build: ..
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # The API refuses jobs by its own memory budget, so it must have the same limit as the workers.
  mem_limit: 4g
  stop_grace_period: 15s
  depends_on:
    postgres:
      condition: service_healthy

x-database: &database
  SADDLEPOINT_DATABASE: postgres://saddlepoint@postgres/saddlepoint
  # Kept out of the URL, where it would need percent-encoding.
  PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in deploy/.env}

services:
  api:
    <<: *node
    command: [serve]
    environment:
      <<: *database
      SADDLEPOINT_API_KEY: ${SADDLEPOINT_API_KEY:?set SADDLEPOINT_API_KEY in deploy/.env}
      SADDLEPOINT_WORKERS: "0"
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["uploads:/data"]

  worker:
    <<: *node
    command: [worker]
    environment:
      <<: *database
      SADDLEPOINT_WORKERS: "1"
      SADDLEPOINT_THREADS: "1"
      SADDLEPOINT_DATABASE_CONNECTIONS: "2"
    deploy:
      replicas: 2

  postgres:
    image: docker.io/library/postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: saddlepoint
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in deploy/.env}
    healthcheck:
      # Over TCP, since the server that creates the database at first start answers on its socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, saddlepoint]
      interval: 2s
      retries: 30
    volumes: ["database:/var/lib/postgresql/data"]

volumes:
  database: {}
  uploads: {}
