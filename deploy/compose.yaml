# One server with Prometheus and Grafana, reachable from this machine only. See docs/deployment.md.
name: locates

x-confined: &confined
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-locates: &locates
  <<: *confined
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  read_only: true
  volumes:
    - ./compose:/etc/locates:ro
    - locates:/var/lib/locates

services:
  # An upload replaces the inventory file, so the sample is copied once to where it can be written.
  seed:
    <<: *locates
    entrypoint: [sh, -c]
    command: ["test -e inventory.csv || cp /etc/locates/inventory.csv inventory.csv"]
    network_mode: none

  locates:
    <<: *locates
    depends_on:
      seed:
        condition: service_completed_successfully
    environment:
      TRADER_PASSWORD: ${TRADER_PASSWORD:?set a password for the FIX user}
      LOCATES_TOKEN: ${LOCATES_TOKEN:?set a desk token of 16 characters or more}
    ports:
      - 127.0.0.1:31234:31234
      - 127.0.0.1:9464:9464
    tmpfs: [/tmp]
    ulimits:
      nofile: 65536
    stop_grace_period: 30s
    restart: unless-stopped

  prometheus:
    <<: *confined
    image: prom/prometheus:v3.5.0
    ports:
      - 127.0.0.1:9090:9090
    volumes:
      - ./prometheus:/etc/prometheus:ro
      - prometheus:/prometheus
    restart: unless-stopped

  grafana:
    <<: *confined
    image: grafana/grafana:12.1.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set a password for the Grafana admin}
    ports:
      - 127.0.0.1:3000:3000
    volumes:
      - ./grafana/provisioning:/etc/grafana/provisioning:ro
      - ./grafana/dashboards:/var/lib/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    restart: unless-stopped

volumes:
  locates:
  prometheus:
  grafana:
