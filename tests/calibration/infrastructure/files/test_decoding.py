"""Text is read as it was written, or refused."""

import pytest

from abm.scenario.loading import read_keys
from calibration import InputError


def name_from(folder, contents):
    (folder / "s.toml").write_bytes(b'years = 2\r\nname = "' + contents + b'"\r\n')
    return read_keys(folder / "s.toml")["name"]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize(
    "name",
    ["Café £86,000 cap", "£86k – “Dilnot”", "Zoë’s réforme à Paris", "Größe", "população", "JOSÉ’S €5m"],
)
def test_a_western_name_is_read(tmp_path, name, encoding):
    assert name_from(tmp_path, name.encode(encoding)) == name


@pytest.mark.parametrize(
    "contents",
    [
        "Реформа ухода".encode("cp1251"),
        "Plan Б".encode("cp1251"),
        "护理".encode("gbk"),
        "ケア".encode("cp932"),
        "돌봄".encode("cp949"),
        "Opieka długoterminowa".encode("cp1250"),
        "Péče".encode("cp1250"),
        "Bakım".encode("cp1254"),
        "Φροντίδα".encode("cp1253"),
        "Tŷ gofal".encode("iso8859_14"),
        "Café".encode("mac_roman"),
        "Zoë ".encode() + "café".encode("cp1252"),
    ],
)
def test_another_code_page_or_a_stray_byte_is_refused_with_its_line_and_the_fix(tmp_path, contents):
    with pytest.raises(InputError, match=r"line 2: .* Save the file as UTF-8"):
        name_from(tmp_path, contents)
