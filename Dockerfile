FROM python:3.11-slim AS build
WORKDIR /source
RUN python -m venv /opt/lora
COPY requirements.txt ./
RUN /opt/lora/bin/pip install --no-cache-dir --requirement requirements.txt
COPY pyproject.toml README.md ./
COPY docs docs
COPY examples examples
COPY lora_web lora_web
COPY solver solver
COPY static static
COPY templates templates
RUN /opt/lora/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim
# A new volume takes its owner from the folder that it covers.
RUN useradd --uid 10001 --create-home lora && install --directory --owner lora --mode 700 /compiled /backups
COPY --from=build /opt/lora /opt/lora
ENV PATH=/opt/lora/bin:$PATH PYTHONUNBUFFERED=1 NUMBA_CACHE_DIR=/compiled LORA_HOST=0.0.0.0 LORA_PORT=8000
USER 10001
WORKDIR /backups
EXPOSE 8000
CMD ["lora", "serve"]
