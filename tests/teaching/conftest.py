import shutil

import pytest
from assignment_trial import with_secret

from windlib._teaching.assign import assign

CLASS = """Name,Student ID,Email
Anna Berg,00123,anna@example.org
Anna Berg,00124,berg@example.org
山田 太郎,00125,
"=1+1;<b>../$x$ <<code>>",00126,
"""


@pytest.fixture(scope="session")
def assigned(tmp_path_factory):
    """Do not change it."""
    root = tmp_path_factory.mktemp("class")
    with_secret(root, "5ec2e7" * 8)
    (root / "class.csv").write_text(CLASS, encoding="utf-8")
    assign(root / "class.csv", root)
    return root


@pytest.fixture
def root(assigned, tmp_path):
    return shutil.copytree(assigned, tmp_path / "class")
