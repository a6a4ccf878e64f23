FROM python:3.11-slim-bookworm

ENV PYTHONUNBUFFERED=1 \
    DAMROUNDS_HOME=/data \
    NUMBA_CACHE_DIR=/data/compiled

COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source \
    && rm -r /source \
    && useradd --system --create-home --uid 10001 damrounds \
    && install --directory --owner damrounds --mode 700 /data

USER damrounds
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["damrounds", "serve", "--host", "0.0.0.0"]
