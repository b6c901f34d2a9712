FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY requirements.txt .
RUN python -m venv /opt/cbam-portal \
    && /opt/cbam-portal/bin/pip install --no-cache-dir --require-hashes -r requirements.txt
COPY . .
RUN /opt/cbam-portal/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim-bookworm
# Without these fonts a PDF cannot draw names in Chinese, Korean, Arabic, Thai or an Indian script.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends fonts-noto-core fonts-noto-cjk \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --no-create-home cbam \
    && install --directory --owner cbam --mode 700 /data
COPY --from=build /opt/cbam-portal /opt/cbam-portal
ENV PATH=/opt/cbam-portal/bin:$PATH PYTHONUNBUFFERED=1 CBAM_DATA_DIR=/data
USER 10001
VOLUME /data
EXPOSE 8000
HEALTHCHECK --start-period=60s --timeout=10s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/readyz')"]
CMD ["cbam-portal", "serve", "--host", "0.0.0.0", "--workers", "2"]
