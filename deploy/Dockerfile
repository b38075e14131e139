# From the repository's root: docker build -f deploy/Dockerfile -t locates .

FROM rust:1.93-slim-bookworm AS rust

FROM python:3.11-slim-bookworm AS build
RUN apt-get update && apt-get install -y --no-install-recommends gcc libc6-dev
COPY --from=rust /usr/local/cargo /usr/local/cargo
COPY --from=rust /usr/local/rustup /usr/local/rustup
ENV CARGO_HOME=/usr/local/cargo RUSTUP_HOME=/usr/local/rustup PATH=/usr/local/cargo/bin:$PATH
WORKDIR /src
COPY Cargo.toml Cargo.lock pyproject.toml README.md ./
COPY rust rust
COPY python python
RUN python -m venv /opt/locates && /opt/locates/bin/pip install --no-cache-dir ".[postgres]"

FROM python:3.11-slim-bookworm
RUN groupadd --gid 10001 locates \
    && useradd --uid 10001 --gid 10001 --home-dir /var/lib/locates --shell /usr/sbin/nologin locates \
    && install -d -o locates -g locates -m 0750 /var/lib/locates
COPY --from=build /opt/locates /opt/locates
ENV PATH=/opt/locates/bin:$PATH
USER 10001:10001
WORKDIR /var/lib/locates
VOLUME /var/lib/locates
EXPOSE 31234 9464
# Not /readyz: a standby, or a server out of hours, is healthy.
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1:9464'); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["locates"]
CMD ["serve", "--config", "/etc/locates/locates.toml"]
