"""Class lists as people save them, and who is new in a later one."""

import openpyxl
import pytest

from windlib._teaching import class_list, roster
from windlib._teaching.folder import Student


@pytest.fixture
def read(tmp_path):
    def read(content, encoding=None):
        path = tmp_path / "class.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return class_list.read(path, encoding, [])

    return read


def plain(people):
    return [(person.name, person.number) for person in people.values()]


TWO = "id,name\n0123,Seán O’Brien\n0124,José Müller\n"


@pytest.mark.parametrize(
    "content",
    [
        *(TWO.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *(TWO.replace(",", mark) for mark in (";", "\t", "|", " , ")),
        TWO.replace("\n", "\r"),
        f"sep=,\nWind, autumn term\n\n{TWO},\nid,name\nTotal,2\n",
        '"id;name"\n"0123;Seán O’Brien"\n"0124;José Müller"\n',
        'Vorname;Name;Matrikelnummer\nSeán;O’Brien;\'0123\nJosé;Müller;="0124"',
        "Student,ID\nPoints Possible,\nSeán O’Brien,0123\nJose\u0301 Müller,０１２４",
        "Student,Name\n0123,Seán O’Brien\n0124,José Müller",
        "0123,Seán O’Brien\n0124,José Müller",
        "Prénom;Nom;N° étudiant\nSeán;O’Brien;0123\nJosé;Müller;0124".encode("cp1252"),
        "Nombre,Apellido(s),Número de ID\nSeán,O’Brien,0123\nJosé,Müller,0124",
        "Nr.;Name;Matr.-Nr.\n1;Seán O’Brien;0123\n2;José Müller;0124",
        'Student,ID\nSeán O’Brien,0123\nJosé Müller,0124\n"Student, Test",0999',
        '"Student\nnumber",Name\n0123,Seán O’Brien\n0124,José Müller',
        "Numara,Öğrenci\n0123,Seán O’Brien\n0124,José Müller",
    ],
)
def test_every_form_gives_the_same_two_students(read, content):
    assert plain(read(content)) == [("Seán O’Brien", "0123"), ("José Müller", "0124")]


@pytest.mark.parametrize(
    ("heading", "name", "code"),
    [
        ("氏名", "山田 太郎", "cp932"),
        ("name", "山田 太郎", "cp932"),
        ("姓名", "王小明", "gbk"),
        ("ФИО", "Иван Петров", "cp1251"),
        ("name", "Pat O’Neil", "cp1252"),  # also valid Shift-JIS
        ("name", "Berg, Anna", "ascii"),
        ("name", "José Mª Gil", "cp1252"),
    ],
)
def test_code_pages(read, heading, name, code):
    assert plain(read(f"{heading}\n{name}\n".encode(code))) == [(name, "")]


@pytest.mark.parametrize(
    ("name", "code"), [("Łukasz", "cp1250"), ("Иван", "cp1251"), ("José", "mac_roman")]
)
def test_a_code_page_that_cannot_be_told_is_asked_for(read, name, code):
    with pytest.raises(ValueError, match=r"line 2.*--encoding"):
        read(f"name\n{name}\n".encode(code))
    assert plain(read(f"name\n{name}\n".encode(code), code)) == [(name, "")]


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [("Name", "ID"), ("Anna Berg", 123), ("Nan Li", "n/a")]:
        book.active.append(row)
    book.save(tmp_path / "class.xlsx")
    found = class_list.read(tmp_path / "class.xlsx", None, [])
    assert plain(found) == [("Anna Berg", "123"), ("Nan Li", "")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "lists no student"),
        ("name,id\n", "lists no student"),
        ("%PDF-1.4", "Save it as CSV"),
        ("name,id\nBerg, Anna,123", "line 2 has more cells"),
        ('name\nAnna Berg\n"Bo Ek\nLi Na\n', "line 3.*Close its double quote"),
        ('name,id,note\nBo Ek,123,"late\nLi Na,124,\n', "line 2.*Close its double quote"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("Bo Ek\nNimi\nLi Na\n", 'skipped "Bo Ek", above the headings'),
        ("Name,ID,Name,ID\nBo Ek,123,Li Na,124\n", 'only the first column headed "Name"'),
        ("Name,DNI\nBo Ek,123\n", 'If one of "DNI" holds them'),
        ('name,id\n"Bo Ek,123\nLi Na",124\n', "swallowed no student"),
    ],
)
def test_what_is_left_out_is_said(tmp_path, content, note):
    (tmp_path / "class.csv").write_text(content)
    class_list.read(tmp_path / "class.csv", None, notes := [])
    assert [note in said for said in notes] == [True]


@pytest.fixture
def newcomers(read):
    def newcomers(before, after):
        known = [Student(person, str(line), "", {}) for line, person in read(before).items()]
        return [(p.name, p.number, *p.other) for p in roster.match(read(after), known, [])]

    return newcomers


NUMBERED = "name,id\nAnna Berg,01230\nAnna Berg,01240\nŁukasz Nowak,01250\n"
NAMED = "name,group\nAnna Berg,A\nAnna Berg,B\nŁukasz Nowak,A\n"


@pytest.mark.parametrize(
    ("before", "after", "new"),
    [
        (NUMBERED, "id;name\n1250;?ukasz Nowak\n1240;BERG, Anna\n1230;Anna Lind\n", []),
        (NUMBERED, "name,id\nAnna Berg,1200\nAnna Berg,1230\n", [("Anna Berg", "1200")]),
        (NUMBERED, "name\nAnna Berg\nŁukasz Nowak\nAnna Berg\n", []),
        (NUMBERED, "name,id\nAnna Berg,1.23E+03\nAnna Berg,1.24E+03\n", []),
        (NUMBERED, NUMBERED + "Bo Ek,7777\nBo Ek,7777\n", [("Bo Ek", "7777")]),
        (NAMED, "name,group\n?ukasz Nowak,A\nAnna Berg,B\nAnna Berg,A\n", []),
        (NAMED, "name,group\nAnna Berg,C\nAnna Berg,B\nAnna Berg,A\n", [("Anna Berg", "", "C")]),
        (NAMED, NUMBERED, []),
        ("name\nAnna Berg\n", "name\nAnna Berg\nAnna Berg\n", [("Anna Berg", "")]),
        ("id,name\n1,Anna Berg\n2,Bo Ek\n", "id,name\n1,Anna Berg\n2,Li Na\n", [("Li Na", "2")]),
    ],
)
def test_who_is_new(newcomers, before, after, new):
    assert newcomers(before, after) == new


@pytest.mark.parametrize(
    ("after", "message"),
    [
        ("id,name\n1,Bo Ek\n2,Anna Berg\n", "line 2.*only counts the rows"),
        ("id,name\n7,Li Na\n7,Al Roy\n", "lines 2 and 3.*one number"),
    ],
)
def test_numbers_that_cannot_be_right(newcomers, after, message):
    with pytest.raises(ValueError, match=message):
        newcomers("id,name\n1,Anna Berg\n2,Bo Ek\n", after)
