# Settings go in a file named .env beside this one: see docs/operations.md.
name: fairseat

x-fairseat: &fairseat
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file: .env
  environment:
    FAIRSEAT_URL: ${FAIRSEAT_URL:?set it in .env}
    FAIRSEAT_SECRET_KEY: ${FAIRSEAT_SECRET_KEY:?set it in .env}
    DATABASE_URL: postgresql://fairseat:${POSTGRES_PASSWORD:?set it in .env}@db:5432/fairseat
    REDIS_URL: redis://redis:6379/0

x-often: &often
  interval: 10s
  timeout: 15s
  retries: 3
  start_period: 5m

services:
  web:
    <<: *fairseat
    command: [fairseat, web]
    ports: ["${WEB_PORTS:-127.0.0.1:8000}:8000"]
    depends_on:
      db: {condition: service_healthy}
    healthcheck:
      <<: *often
      test: [CMD, python, -m, allocation.site.probe, web]

  worker:
    <<: *fairseat
    command: [fairseat, worker]
    depends_on:
      web: {condition: service_healthy}  # It has migrated the database by then.
      redis: {condition: service_healthy}
    healthcheck:
      <<: *often
      test: [CMD, python, -m, allocation.site.probe, worker]

  db:
    image: postgres:15
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: fairseat
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      <<: *often
      test: [CMD, pg_isready, --host=127.0.0.1, --username=fairseat]

  redis:
    image: redis:7
    restart: unless-stopped
    volumes: ["redis:/data"]
    healthcheck:
      <<: *often
      test: [CMD, redis-cli, ping]

volumes:
  database:
  redis:
