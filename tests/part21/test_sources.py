import gzip
import io
import zipfile

import pytest

from kb.errors import UnreadableFileError
from kb.part21 import limits, parse, read

TINY = b"ISO-10303-21;"


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("codec", "named"),
    [
        ("utf-8", "UTF-8, which is a guess"),
        ("utf-8-sig", "UTF-8, as its byte order mark says"),
        ("utf-16", "UTF-16"),
        ("utf-16-le", "UTF-16-LE, which is a guess"),
        ("utf-16-be", "UTF-16-BE, which is a guess"),
        ("utf-32", "UTF-32"),
        ("cp1252", "Windows-1252, which is a guess"),
    ],
)
def test_encodings(wrap, codec, named):
    model = parse(wrap("#1=A('Träger');\n#2=A('5 €');").encode(codec))
    assert [record.parts[0][1] for record in model.records.values()] == [("Träger",), ("5 €",)]
    (finding,) = model.findings
    assert (finding.rule, finding.severity, finding.line) == ("part21.encoding", "warning", 8)
    assert named in finding.message


def test_mixed_encodings(wrap):
    model = parse(wrap("#1=A('ä?');").encode().replace(b"?", b"\xe4\x81"))
    assert model.records[1].parts[0][1] == ("ää\x81",)


def test_no_lone_surrogate_gets_in(wrap):
    text = wrap("#1=A('\ud800');")
    for data in (text, text.encode("utf-16", "surrogatepass")):
        assert parse(data).records[1].parts[0][1] == ("\ufffd",)


@pytest.mark.parametrize(
    "pack",
    [
        bytes,
        gzip.compress,
        lambda data: zipped({"notes.txt": "hello", "__MACOSX/._m.ifc": b"\0\5", "folder/m.dat": data}),
        lambda data: zipped({"m.gz": gzip.compress(data)}),
    ],
)
def test_files_are_told_by_content(wrap, tmp_path, pack):
    path = tmp_path / "model.txt"
    path.write_bytes(pack(wrap("#1=A();").encode()))
    assert read(path) == parse(wrap("#1=A();"))


@pytest.mark.parametrize(
    ("data", "verdict"),
    [
        (b"", "is empty"),
        (b"\0" * 100_000, "only zero bytes"),
        (b" \n", "only blank"),
        (b"%PDF-1.7\nISO-10303-21;", "a PDF"),
        (b"<?xml version='1.0'?>", "is XML"),
        (b"<!DOCTYPE html>\nISO-10303-21;", "a web page"),
        (b"version https://git-lfs.github.com/spec/v1", "Git LFS"),
        (b"(* notes *)\nSCHEMA frames;", "EXPRESS schema"),
        (bytes(range(256)), "not an ISO 10303-21 file"),
        (zipped({}), "holds no ISO 10303-21 file"),
        (zipped({"m.ifcxml": "<ifc/>"}), "is XML"),
        (zipped({"a.ifc": TINY, "b\n.ifc": TINY}), "holds 2 models"),
        (zipped({"a.ifc": TINY}, zipfile.ZIP_BZIP2), "other than deflate"),
        (zipped({"a.ifc": TINY})[:-30], "damaged"),
        (gzip.compress(TINY)[:-5], "damaged"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(TINY)))), "more than 3 archives"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_foreign_files_are_named_in_one_line(tmp_path, data, verdict):
    path = tmp_path / "model.ifc"
    path.write_bytes(data)
    with pytest.raises(UnreadableFileError, match=verdict) as caught:
        read(path)
    assert str(path) in str(caught.value)
    assert "\n" not in str(caught.value)


def test_paths_that_are_no_file(tmp_path):
    with pytest.raises(UnreadableFileError, match="does not exist"):
        read(tmp_path / "absent.stp")
    with pytest.raises(UnreadableFileError, match="is a folder"):
        read(tmp_path)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda data: zipped({"m.ifc": data})])
def test_size_limit(monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_BYTES", 2**20)
    with pytest.raises(UnreadableFileError, match="larger than the limit of 1 MiB"):
        parse(pack(TINY + b" " * 2**20))
