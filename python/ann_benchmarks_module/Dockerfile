# Put a wheel beside this file first, built on Debian 12 for Python 3.11. The image does not start
# from ann-benchmarks' own, whose Python and glibc need not suit that wheel.
FROM python:3.11-bookworm

WORKDIR /home/app
COPY requirements.txt run_algorithm.py ./
COPY ann_benchmarks/algorithms/creg/creg-*.whl /tmp/
RUN pip install -r requirements.txt /tmp/creg-*.whl && python -c "import creg"
ENTRYPOINT ["python", "-u", "run_algorithm.py"]
