# Built from the top of the checkout: docker build -f deploy/Dockerfile .
FROM python:3.11-slim AS build
RUN python -m venv /opt/fleetcare
COPY . /source
RUN /opt/fleetcare/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source

FROM python:3.11-slim
COPY --from=build /opt/fleetcare /opt/fleetcare
RUN useradd --system --uid 900 fleetcare && install -d -o fleetcare -m 700 /data
ENV PATH=/opt/fleetcare/bin:$PATH FLEETCARE_DATA=/data
USER fleetcare
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["fleetcare", "serve", "--host", "0.0.0.0", "--port", "8000"]
