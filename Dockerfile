# The first stage builds the Debian package, and the second installs it with the libraries that it
# needs. lp_solve's licence notice is in /usr/share/doc/retimer/copyright.
ARG BASE=debian:bookworm-slim

FROM ${BASE} AS build
RUN apt-get update && apt-get install -y --no-install-recommends make dpkg-dev
WORKDIR /source
COPY Makefile ./
COPY deploy/packages/need-debian deploy/packages/
RUN make packages
COPY . .
RUN make deb

FROM ${BASE}
COPY --from=build /source/build/retimer_*.deb /tmp/
RUN apt-get update \
    && apt-get install -y --no-install-recommends /tmp/retimer_*.deb \
    && apt-get clean \
    && rm -r /tmp/retimer_*.deb /var/lib/apt/lists/*
# A number, so that Kubernetes can see that it is not root.
USER 65532:65532
ENV RETIMER_HOST=0.0.0.0
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=5s CMD ["retimer", "health"]
ENTRYPOINT ["retimer"]
CMD ["serve"]
