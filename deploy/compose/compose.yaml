# Three replicas behind HAProxy, on port 8080 of this machine's loopback:
#   docker compose -f deploy/compose/compose.yaml up --build
x-confined: &confined
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-replica: &replica
  <<: *confined
  build: ../..
  environment:
    RETIMER_DRAIN_DELAY: "2" # HAProxy sees within a second that /readyz fails
  mem_limit: 2g
  stop_grace_period: 100s # the drain delay, --timeout and --client-timeout

services:
  retimer-1: *replica
  retimer-2: *replica
  retimer-3: *replica
  haproxy:
    <<: *confined
    image: haproxy:lts
    depends_on: [retimer-1, retimer-2, retimer-3]
    ports: ["${PUBLISH:-127.0.0.1:8080}:8080"]
    volumes: ["./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro"]
