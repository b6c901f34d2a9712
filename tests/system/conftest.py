import pytest


@pytest.fixture
def empty_database(new_settings, request):
    """Makes the settings of a new database of the kind named, whatever --database says."""

    def make(kind, **settings):
        url = request.getfixturevalue("postgresql").new_database() if kind == "postgresql" else None
        return new_settings(database_url=url, **settings)

    return make
