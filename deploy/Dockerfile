# From the root of the checkout: docker build -f deploy/Dockerfile -t rs485-bridge .
FROM python:3.13-slim AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY bridge bridge
RUN python -m venv /opt/rs485-bridge \
    && /opt/rs485-bridge/bin/pip install --no-cache-dir --constraint constraints.txt .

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
