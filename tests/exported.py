"""Helpers that fetch a figure or the Methods, and read exported files back."""

import io

import docx
from pypdf import PdfReader

from instar.reporting.contents import Contents
from instar.reporting.report.methods import methods
from instar.reporting.text import plain


def figure_of(analysis, name):
    return next(item.content for item in Contents(analysis).figures() if item.name == name)


def pdf_text(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages).split())


def word_text(content):
    document = docx.Document(io.BytesIO(content))
    cells = (cell.text for table in document.tables for row in table.rows for cell in row.cells)
    return "\n".join((*(paragraph.text for paragraph in document.paragraphs), *cells)).replace("\xa0", " ")


def methods_of(analysis, left_out=(), **more):
    return " ".join(map(plain, methods(Contents(analysis, **more), left_out)))
