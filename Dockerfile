FROM python:3.13-slim

COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source \
    && useradd --uid 10001 --create-home fairseat

USER fairseat
WORKDIR /home/fairseat
ENV PYTHONUNBUFFERED=1 FAIRSEAT_DATA_DIR=/home/fairseat/data FAIRSEAT_LISTEN=0.0.0.0:8000
EXPOSE 8000
CMD ["fairseat", "web"]
