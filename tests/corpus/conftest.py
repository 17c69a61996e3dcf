import pytest
from support.corpus import cjk_fonts


@pytest.fixture(scope="session", params=cjk_fonts(), ids=lambda path: path.name)
def font(request):
    """Each CJK font. A session's scope keeps its tests together, so the judge sets it only once."""
    return request.param
