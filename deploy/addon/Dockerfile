# scripts/build-addon puts the wheel and requirements.txt beside this file.
FROM python:3.13-slim
WORKDIR /addon
COPY requirements.txt rs485_bridge-*.whl start.py ./
RUN pip install --no-cache-dir --requirement requirements.txt \
    && pip install --no-cache-dir --no-deps ./rs485_bridge-*.whl
CMD ["python", "/addon/start.py", "/config", "/data", "http://supervisor"]
