ARG GO_IMAGE=docker.io/library/golang:1.26

FROM ${GO_IMAGE} AS build
# An empty folder, for the last stage to copy.
WORKDIR /empty
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X main.version=${VERSION}" -o /out/web ./cmd/web \
 && go run ./cmd/release -notices > /out/THIRD-PARTY-LICENSES.txt

FROM scratch
COPY --from=build /out/ /src/LICENSE /
COPY --from=build --chown=65532:65532 /empty /data
USER 65532:65532
# /data is the only place that can be written, so SQLite's temporary files go there too.
ENV LANGEVIN_ADDR=:8080 LANGEVIN_DATA=/data TMPDIR=/data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=12s CMD ["/web", "health"]
ENTRYPOINT ["/web"]
