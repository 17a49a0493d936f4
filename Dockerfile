FROM python:3.11-slim

COPY . /source
RUN pip install --no-cache-dir -c /source/constraints.txt /source \
    && rm -r /source \
    && useradd --create-home tallywood \
    && install -d -o tallywood /data

USER tallywood
WORKDIR /home/tallywood
ENV TALLYWOOD_DATA=/data
VOLUME /data
EXPOSE 8000
CMD ["tallywood", "serve", "--host", "0.0.0.0"]
