# From the repository's root: docker build -f docker/Dockerfile -t l2proc .
FROM python:3.11-slim-bookworm AS build

WORKDIR /src
COPY docker/requirements.txt ./
RUN python -m venv /opt/l2proc \
    && /opt/l2proc/bin/pip install --no-cache-dir --require-hashes -r requirements.txt

COPY pyproject.toml README.md LICENSE NOTICE ./
COPY aux_data aux_data
COPY l2proc l2proc
RUN /opt/l2proc/bin/pip install --no-cache-dir --no-deps . \
    && /opt/l2proc/bin/pip check


FROM python:3.11-slim-bookworm

COPY --from=build /opt/l2proc /opt/l2proc

# Kernels are compiled for a generic CPU, so that the cache holds on whichever host runs the image.
ENV PATH=/opt/l2proc/bin:$PATH \
    NUMBA_CACHE_DIR=/opt/l2proc/kernels \
    NUMBA_CPU_NAME=generic \
    MPLCONFIGDIR=/tmp/matplotlib

COPY docker/warm-cache.sh /opt/l2proc/
RUN sh /opt/l2proc/warm-cache.sh

# Any other user id will do as well: nothing needs a name or a home.
USER 10001:10001
WORKDIR /data
ENTRYPOINT ["l2proc"]
CMD ["--help"]
