"""Rewrites the quoted figures: tools/python base -m creg_tools.published"""

from creg_tools.published.pages import pages, refilled
from creg_tools.report.output_files import write_atomically

for page in pages():
    write_atomically(page, refilled(page.read_text("utf-8")).encode())
