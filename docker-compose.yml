# Put POSTGRES_PASSWORD (letters and digits), TALLYWOOD_URL and EMAIL_URL in a file named .env beside this one.
# It can hold any other setting of docs/operations.md too.
x-tallywood: &tallywood
  build: .
  image: tallywood
  restart: unless-stopped
  env_file: .env
  environment:
    DATABASE_URL: postgres://tallywood:${POSTGRES_PASSWORD:?set it in .env}@postgres/tallywood
    REDIS_URL: redis://redis:6379/0
    TALLYWOOD_LOG_FORMAT: json
  volumes:
    - data:/data
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

services:
  migrate:
    <<: *tallywood
    command: tallywood migrate
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }
  web:
    <<: *tallywood
    command: gunicorn registry.site.wsgi --bind 0.0.0.0:8000 --workers 2 --threads 4 --timeout 300
    ports:
      - 127.0.0.1:8000:8000
  worker:
    <<: *tallywood
    command: celery -A registry.site.celery worker --queues quick --concurrency 2
  worker-heavy:
    <<: *tallywood
    command: celery -A registry.site.celery worker --queues heavy --concurrency 1
  scheduler:
    <<: *tallywood
    command: celery -A registry.site.celery beat
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: tallywood
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: pg_isready -h 127.0.0.1 -U tallywood
      interval: 3s
      retries: 20
  redis:
    image: redis:7
    restart: unless-stopped
    healthcheck:
      test: redis-cli ping
      interval: 3s
      retries: 20

volumes:
  data:
  postgres:
