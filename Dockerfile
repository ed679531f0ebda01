FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY Cargo.toml Cargo.lock build.rs ./
COPY migrations migrations
COPY src src
# The binary embeds the page and the example instances.
COPY web web
COPY examples examples
# Cargo.toml names these, so they must exist.
COPY benches benches
COPY tests tests
RUN cargo build --release --locked --bin arcroute

FROM debian:bookworm-slim
# curl is for health checks, and the certificates for webhooks.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --home-dir /data --create-home arcroute
COPY --from=build /source/target/release/arcroute /usr/local/bin/arcroute
USER 10001
# Without DATABASE_URL, the SQLite file goes here.
WORKDIR /data
ENV ARCROUTE_LISTEN=0.0.0.0:8080
EXPOSE 8080
ENTRYPOINT ["arcroute"]
CMD ["serve"]
