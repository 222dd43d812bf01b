"""New workbooks, each built once."""

from functools import cache

from jcap_xl.template.build import build_workbook

workbook_of = cache(build_workbook)
