"""A workbook file against the Open XML schemas and rules."""

from functools import cache
from unittest.mock import patch

from lxml import etree
from openxml_audit import OpenXmlValidator
from openxml_audit.schema.validator import SchemaValidator

_validator, _validate_part, _valid_parts = cache(OpenXmlValidator), SchemaValidator.validate_part, set()


def findings(path):
    with patch.object(SchemaValidator, "validate_part", _validate_new_part):
        return _validator().validate(path).errors


def _validate_new_part(validator, part, context):
    """Most parts are the same in every workbook, and the schema judges each by itself."""
    xml, errors = None if part.xml is None else etree.tostring(part.xml), len(context.errors)
    if xml not in _valid_parts:
        _validate_part(validator, part, context)
        if xml and len(context.errors) == errors and not context.should_stop:
            _valid_parts.add(xml)
    return context.errors
