# From the root of the checkout: docker build -f deploy/Dockerfile -t rs485-bridge .
FROM python:3.13-slim AS build
RUN pip install --no-cache-dir "uv>=0.13,<0.14"
WORKDIR /source
COPY pyproject.toml uv.lock README.md LICENSE ./
COPY bridge bridge
ENV UV_PROJECT_ENVIRONMENT=/opt/rs485-bridge
RUN uv sync --frozen --no-dev --no-editable --compile-bytecode

FROM python:3.13-slim
COPY --from=build /opt/rs485-bridge /opt/rs485-bridge
# The default data folder lies beside the configuration.
RUN useradd --uid 1485 --no-create-home --groups dialout bridge \
    && install -d -o bridge /config/data
ENV PATH=/opt/rs485-bridge/bin:$PATH
USER 1485
VOLUME /config/data
ENTRYPOINT ["rs485-bridge"]
CMD ["run", "/config/config.yaml"]
