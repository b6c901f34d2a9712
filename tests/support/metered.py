"""Small documents with series, and look-ups in their results."""

from datetime import timedelta

from api.formats.series import StoredFiles
from domain.calculation import calculate
from domain.reference import packaged
from tests.support.series import local


def calculated(files=None, days=1, **lists):
    """The result for a hydrogen plant, `plant`, that ran on the first days of 2026."""
    process = {"id": "plant", "goods": [{"id": "hydrogen", "cn_code": "28041000", "quantity": "1000 t"}]}
    document = {
        "year": 2026,
        "period": {"start": "2026-01-01", "end": f"{local('2026-01-01') + timedelta(days=days - 1):%Y-%m-%d}"},
        "installation": {"name": "Works", "country": "TR"},
        "processes": [process],
        **lists,
    }
    return calculate(document, packaged(), StoredFiles(files or {}))


def findings(result, code):
    return [finding for finding in result.findings if finding.code == code]
