FROM docker.io/library/rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/usr/local/cargo/registry \
    --mount=type=cache,target=/source/target \
    deploy/image-files /image --release

# `--build-context files=DIRECTORY` replaces this stage, and so the one above, with files made outside.
FROM scratch AS files
COPY --from=build /image /

FROM scratch
COPY --from=files /usr /usr
COPY --from=files --chown=65532:65532 /data /data
USER 65532:65532
WORKDIR /data
VOLUME /data
ENV PATH=/usr/bin \
    SSL_CERT_FILE=/usr/share/ca-certificates.crt \
    SADDLEPOINT_LISTEN=0.0.0.0:8080 \
    SADDLEPOINT_DATABASE=sqlite:///data/saddlepoint.db \
    SADDLEPOINT_SPOOL_DIR=/data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["saddlepoint", "health"]
ENTRYPOINT ["saddlepoint"]
CMD ["serve"]
